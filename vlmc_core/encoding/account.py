"""The account of each file: what went in, what became symbols, and what was left out and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Intake, Omission
from vlmc_core.encoding.options import encoder_of
from vlmc_core.wording import listing, plural


@dataclass(frozen=True)
class Account:
    file: str
    found: tuple[int, str] | None  # what the whole file held, as its reader counted: (120, "row")
    left_out: tuple[Omission, ...]
    documents: int  # this and what follows count only what is in the corpus
    words: int | None  # None where the symbols are not made of a text's words
    words_encoded: int | None
    symbols: int

    @property
    def omissions(self) -> list[str]:
        silent = (self.words or 0) - (self.words_encoded or 0)
        phrases = [f"{plural(each.amount, each.unit)} {each.reason}" for each in self.left_out]
        return phrases + [f"{plural(silent, 'word')} that the encoder has no symbol for"] * (silent > 0)

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "held": self.found and {"count": self.found[0], "unit": self.found[1]},
            "left_out": [{"count": each.amount, "unit": each.unit, "reason": each.reason} for each in self.left_out],
            "documents": self.documents,
            "words": self.words,
            "words_encoded": self.words_encoded,
            "symbols": self.symbols,
        }


def accounts_of(corpus: Corpus) -> list[Account]:
    """One for each file that the corpus's documents came from."""
    files: dict[Intake, list[int]] = {}
    for index, document in enumerate(corpus.documents):
        if intake := document.intake or ("file" in document.metadata and Intake(document.metadata["file"])):
            files.setdefault(intake, []).append(index)
    words, sizes = _words(corpus) if files else None, np.diff(corpus.offsets)
    accounts = []
    for intake, own in files.items():
        about = corpus.documents[own[0]].metadata
        name = "/".join(filter(None, (about.get("folder"), about.get("file") or intake.path)))
        read, encoded = (None, None) if words is None else words[own].sum(axis=0).tolist()
        accounts.append(Account(name, intake.found, intake.left_out, len(own), read, encoded, int(sizes[own].sum())))
    return accounts


def _words(corpus: Corpus) -> np.ndarray | None:
    """(n_documents, 2): the words of each, and those that some symbol stands on."""
    from vlmc_core.encoding.tokens import MAX_CHARACTERS, tokenise

    if corpus.spans is None or encoder_of(corpus.encoder).needs != "text":
        return None
    if sum(document.text_length for document in corpus.documents) > MAX_CHARACTERS:
        return None
    tokens = tokenise(corpus.documents)
    is_word, counts = tokens.is_word, np.zeros((len(corpus.documents), 2), np.int64)
    space = corpus.alphabet.index(" ") if " " in corpus.alphabet else -1  # it spans the numbers that letters skip
    for index, (own, symbols) in enumerate(zip(pairwise(tokens.offsets), pairwise(corpus.offsets), strict=True)):
        starts, ends = (edge[slice(*own)][is_word[slice(*own)]] for edge in (tokens.start, tokens.end))
        spans = corpus.spans[slice(*symbols)][corpus.symbols[slice(*symbols)] != space]
        reach = np.concatenate([[0], np.maximum.accumulate(spans[:, 1])])
        counts[index] = len(starts), (reach[np.searchsorted(np.maximum.accumulate(spans[:, 0]), ends)] > starts).sum()
    return counts


def account_summary(accounts: Sequence[Account]) -> str:
    """On all the files. A corpus may have only some of a file's documents, so the two are counted apart."""
    if not accounts:
        return ""
    whole, files = _total(accounts), plural(len(accounts), "file")
    has = plural(whole.symbols, "symbol")
    if whole.words is not None:
        has = f"{plural(whole.words, 'word')}, as {has}"
    read = f"{plural(*whole.found)} of {files}" if whole.found else files
    left_out = f"Left out: {listing(whole.omissions, 4)}." if whole.omissions else "Reading left nothing out."
    return f"From {read}, this corpus has {has}. {left_out}"


def _total(accounts: Sequence[Account]) -> Account:
    def total(values: Sequence[int | None]) -> int | None:
        return None if None in values else sum(filter(None, values))

    units = {each.found and each.found[1] for each in accounts}
    unit = units.pop() if len(units) == 1 else None
    amounts: dict[tuple[str, str], int] = {}
    for omission in (each for account in accounts for each in account.left_out):
        amounts[omission.unit, omission.reason] = amounts.get((omission.unit, omission.reason), 0) + omission.amount
    return Account(
        "",
        (sum(each.found[0] for each in accounts if each.found), unit) if unit else None,
        tuple(Omission(amount, unit, reason) for (unit, reason), amount in amounts.items()),
        sum(each.documents for each in accounts),
        total([each.words for each in accounts]),
        total([each.words_encoded for each in accounts]),
        sum(each.symbols for each in accounts),
    )


def account_table(accounts: Sequence[Account]) -> dict[str, list[Any]]:
    """Without the columns that no file has anything in."""
    columns: dict[str, list[Any]] = {
        "file": [each.file for each in accounts],
        "held": [plural(*each.found) if each.found else "" for each in accounts],
        "words": [each.words for each in accounts],
        "symbols": [each.symbols for each in accounts],
        "left out": ["; ".join(each.omissions) for each in accounts],
    }
    return {name: cells for name, cells in columns.items() if any(cells)}
