"""`vlmc encode`."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

import numpy as np

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpora, read_corpus
from vlmc_app.cli.output import add_output_options, text_table
from vlmc_core.corpus.alphabet import visible
from vlmc_core.corpus.corpus import Corpus, breaks_in
from vlmc_core.disk import write_bytes
from vlmc_core.encoding.account import account_summary, account_table, accounts_of
from vlmc_core.escape import printable
from vlmc_core.notices import notice_fields
from vlmc_core.reading.describing import corpus_summary, how_read, symbol_file
from vlmc_core.wording import plural, shorten

_SHOWN = 20  # rows of each table


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files, folders or ZIP files, which make one corpus")
    add_output_options(parser, figure=False)
    parser.add_argument("--output", metavar="FILE", help="also write the symbols as text, a document on each line")
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    if arguments.corpus_split_by:
        parts = read_corpora(arguments.paths, arguments)
        corpus, groups = Corpus.merge(parts, name="All"), [part.name for part in parts for _ in part.documents]
    else:
        corpus, groups = read_corpus(arguments.paths, arguments), None
    if arguments.output:
        write_bytes(arguments.output, symbol_file(corpus).encode())
    print(json.dumps(_as_json(corpus, groups), ensure_ascii=False) if arguments.json else _as_text(corpus, groups))


def _as_json(corpus: Corpus, groups: list[str] | None) -> dict[str, Any]:
    documents = []
    for index, document in enumerate(corpus.documents):
        about = {"name": document.name, "symbols": corpus.sequence(index), "breaks": list(breaks_in(corpus, index))}
        documents.append(
            {**about, "metadata": dict(document.metadata), **({"corpus": groups[index]} if groups else {})}
        )
    return {
        "alphabet": corpus.alphabet,
        "symbol_names": dict(corpus.symbol_names),
        "encoder": dict(corpus.encoder),
        "documents": documents,
        "files": [account.to_dict() for account in accounts_of(corpus)],
        **notice_fields(corpus.notices),
    }


def _as_text(corpus: Corpus, groups: list[str] | None) -> str:
    frequent = sorted(np.argsort(-corpus.frequencies, kind="stable")[:_SHOWN].tolist())
    symbols: dict[str, list[Any]] = {
        "symbol": [visible(corpus.alphabet[code]) for code in frequent],
        "count": [int(corpus.frequencies[code]) for code in frequent],
        "share": [float(corpus.frequencies[code] / len(corpus)) for code in frequent],
    }
    if corpus.symbol_names:
        symbols["name"] = [corpus.symbol_names.get(corpus.alphabet[code], "") for code in frequent]
    shown = range(min(len(corpus.documents), _SHOWN))
    firsts = (corpus.symbols[corpus.offsets[index] : corpus.offsets[index + 1]][:30] for index in shown)
    documents = {
        "document": [shorten(corpus.documents[index].name, 40) for index in shown],
        **({"corpus": groups[:_SHOWN]} if groups else {}),
        "symbols": np.diff(corpus.offsets)[:_SHOWN].tolist(),
        "begins": [shorten(" ".join(visible(corpus.alphabet[code]) for code in codes), 58) for codes in firsts],
    }
    accounts = accounts_of(corpus)
    lines = [printable(line) for line in (corpus_summary(corpus), how_read(corpus), account_summary(accounts))]
    files = account_table(sorted(accounts, key=lambda account: not account.omissions)[:_SHOWN])
    # Where each file is a document and loses nothing, their table would say nothing new.
    has_news = len(accounts) > 1 and (len(accounts) != len(corpus.documents) or "left out" in files)
    for table, total, noun in (
        *[(files, len(accounts), "more file")] * has_news,
        (symbols, len(corpus.alphabet), "rarer symbol"),
        (documents, len(corpus.documents), "more document"),
    ):
        lines += ["", text_table(table), *([f"… and {plural(total - _SHOWN, noun)}"] if total > _SHOWN else [])]
    return "\n".join(lines)
