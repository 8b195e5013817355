"""The authors whom a text is set against: the candidates, and then any reference authors."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import regex

from vlmc_core.arrays import Flags, Integers, freeze_arrays
from vlmc_core.attribution.prose import is_prose
from vlmc_core.attribution.training import TrainingSet, training_set
from vlmc_core.checks.copies import DUPLICATES, find_copies
from vlmc_core.checks.study import names_person, names_work
from vlmc_core.corpus.corpus import Corpus, as_corpora, distinct_names, on_one_alphabet
from vlmc_core.counting.transitions import Spans, document_spans
from vlmc_core.design.design import Design, Unit, fields_of, values
from vlmc_core.encoding.alignment import alike_unknown, by_words, has_text
from vlmc_core.encoding.recoding import recode
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.wording import listing, quoted

FEWEST_AUTHORS = 4
"""With fewer, too few remain when one is left out, and nothing shows how a stranger's text looks."""

ENOUGH_AUTHORS = 8  # for the share of strangers who are named to be about as in the trials
MAX_AUTHORS = 1_000
REFERENCE = "Reference texts"


@dataclass(frozen=True, eq=False)
class Authors:
    """Documents come by author, and then by fold."""

    names: tuple[str, ...]
    n_candidates: int
    reference: tuple[Corpus, ...]  # a corpus for each reference author
    whole: Corpus
    origin: Integers  # (n_documents,)
    fold: Integers  # (n_documents,)
    work: Integers  # (n_documents,) the same for those of one unit
    single: Flags  # (n_authors,) whether all the texts come from one work
    notices: tuple[Notice, ...]

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def has_strangers(self) -> bool:
        """Whether whole authors can be left out, to play the part of strangers."""
        return len(self) >= FEWEST_AUTHORS

    @cached_property
    def spans(self) -> Spans:
        return document_spans(self.whole)

    def runs(self, *keys: Integers) -> tuple[Spans, Integers]:
        """Stretches of neighbouring documents with one author and one value of each key. Also each one's first."""
        first = np.flatnonzero(np.diff(np.stack([self.origin, *keys]), prepend=-1).any(axis=0))
        edges = self.whole.offsets[[*first, -1]]
        return np.column_stack([edges[:-1], edges[1:]]), first


def gather_authors(
    known: TrainingSet, reference: Corpus | Sequence[Corpus], by: str | None, unit: Unit, rng: np.random.Generator
) -> Authors:
    parts, notices = _reference_authors(reference, known, by) if reference else ([], [])
    sets = [known]
    if parts:
        has_unit = isinstance(unit, str) and all(each.metadata.get(unit) for part in parts for each in part.documents)
        sets.append(training_set(parts, unit if has_unit else None, max(int(known.fold.max()) + 1, 2), rng))
    corpora = [corpus for each in sets for corpus in each.corpora]
    origin = np.concatenate([each.origin + place * len(known.corpora) for place, each in enumerate(sets)])
    work = np.concatenate([each.group + place * len(known.group) for place, each in enumerate(sets)])
    signs = signs_of_one_work(corpora)
    single = np.array([name in each.single for each in sets for name in each.names])
    if doubted := [
        f"{name} ({sign})" for name, sign in zip(known.names, signs, strict=False) if sign and name not in known.single
    ]:
        said = (
            f"All the texts of a candidate seem to come from one work: {listing(doubted, 3)}. Parts of one work "
            "resemble each other, so the accuracy is too hopeful, and the author's other works may go unrecognised. "
            "Add a second work by each candidate."
        )
        notices.append(Notice("one_work", said, "serious"))
    single |= np.array([bool(sign) for sign in signs])
    return Authors(
        distinct_names(corpus.name for corpus in corpora),
        len(known.corpora),
        tuple(corpora[len(known.corpora) :]),
        Corpus.merge([each.whole for each in sets], name=known.whole.name),
        origin,
        np.concatenate([each.fold for each in sets]),
        np.unique(np.where(single[origin], -1 - origin, work), return_inverse=True)[1],
        single,
        tuple(notices),
    )


def with_shared_words(candidate: Corpus, reference: Sequence[Corpus]) -> list[Corpus]:
    """A single candidate's own commonest words would make any new text look like the reference texts."""
    corpora = [candidate, *reference]
    chosen = by_words(candidate) and not candidate.encoder.get("vocabulary") and all(map(has_text, corpora))
    return on_one_alphabet(recode(corpora, candidate.encoder)) if chosen else corpora


def against_reference(known: TrainingSet, authors: Authors) -> TrainingSet:
    """One candidate has no rival to be nearer to, so all the reference texts together take that place."""
    pooled = Corpus.merge(authors.reference, name=distinct_names([*known.names, REFERENCE])[1])
    corpora = tuple(corpus.with_alphabet(authors.whole.alphabet) for corpus in (*known.corpora, pooled))
    origin = np.minimum(authors.origin, 1)
    return replace(known, corpora=corpora, whole=authors.whole, origin=origin, fold=authors.fold, group=authors.work)


def _reference_authors(
    given: Corpus | Sequence[Corpus], known: TrainingSet, by: str | None
) -> tuple[list[Corpus], list[Notice]]:
    """A corpus for each, without the candidates' own texts."""
    notices: list[Notice] = []
    alike = []
    for corpus in as_corpora(given):
        texts, own = alike_unknown(corpus, known.whole)
        alike.append(texts)
        notices += own
    whole = Corpus.merge(alike, name=REFERENCE)
    names = np.array(
        [name for corpus in alike for name in _author_names(corpus, by, isinstance(given, Corpus), notices)]
    )
    excluded = np.isin(names, known.names)
    for same in find_copies([known.whole, whole]):
        excluded[[index for place, index in same if place == 1 and same[0][0] == 0]] = True
    if excluded.any():
        titles = listing([whole.documents[index].name for index in np.flatnonzero(excluded)], 3)
        notices.append(Notice(DUPLICATES, f"Left out of the reference texts, as they are by a candidate: {titles}."))
    parts = [whole.select(~excluded & (names == name), name=name) for name in dict.fromkeys(names[~excluded].tolist())]
    if short := [part.name for part in parts if len(part) < _SHORTEST_REFERENCE]:
        notices.append(Notice("too_short", f"Left out of the reference texts, as too short: {listing(short, 3)}."))
    parts = [part for part in parts if len(part) >= _SHORTEST_REFERENCE]
    if not parts:
        raise InputError("No reference text is left. Give texts of some length, by authors who are not candidates.")
    if len(parts) > MAX_AUTHORS:
        raise InputError(
            f"The reference texts have {len(parts):,} authors, and the limit is {MAX_AUTHORS:,}. "
            "Add a field that names each text's author, or give fewer texts."
        )
    return parts, notices


_SHORTEST_REFERENCE = 100  # symbols


def _author_names(corpus: Corpus, by: str | None, alone: bool, notices: list[Notice]) -> list[str]:
    """From a field. Without one, each corpus of a list is one author, and otherwise each text is."""
    documents, fields = corpus.documents, fields_of(corpus.documents)
    field = next((each for each in (by, *filter(names_person, fields), "folder") if each in fields), None)
    if field is not None:
        return [value or each.name for value, each in zip(values(documents, field), documents, strict=True)]
    if not alone:
        return [corpus.name] * len(documents)
    works = next((values(documents, each) for each in fields if names_work(each)), Design().unit_values([corpus]))
    names = [work or each.name for work, each in zip(works, documents, strict=True)]
    said = (
        f"No field names the authors of the reference texts, so each of the {len(set(names)):,} was taken to have "
        "its own author. If some share an author, add a field “author”."
    )
    notices.append(Notice("reference_authors", said))
    return names


# Pieces of one work pass for independent texts. A field may give that away, and so may the names of its characters.

_NAME = regex.compile(r"(?<=[\p{Ll},] )\p{Lu}\p{Ll}{2,}")
_FEWEST_TEXTS = 3
_NEARLY_ALL, _HARDLY_ANY = 0.75, 0.05  # of the author's texts, and of the other authors'
_OFTEN = 1 / 3_000  # times a character of text, which is about twice in 1,000 words


def signs_of_one_work(corpora: Sequence[Corpus]) -> list[str]:
    """For each author, why the texts seem to come from one work, or "" if they do not."""
    documents = [each for corpus in corpora for each in corpus.documents]
    fields = [field for field in fields_of(documents) if names_work(field) and len(set(values(documents, field))) > 1]
    titles = [[{each.metadata.get(field, "") for each in corpus.documents} for field in fields] for corpus in corpora]
    signs = [next((quoted(min(own)) for own in each if len(own) == 1 and all(own)), "") for each in titles]
    if fields or not all(map(is_prose, corpora)):
        return signs
    found = [[Counter(_NAME.findall(each.text)) for each in corpus.documents] for corpus in corpora]
    everywhere = Counter(name for own in found for names in own for name in names)
    for index, own in enumerate(found):
        spread, times = Counter(name for names in own for name in names), Counter[str]()
        for names in own:
            times.update(names)
        often, others = _OFTEN * sum(each.text_length for each in corpora[index].documents), len(documents) - len(own)
        for name, count in times.most_common(10) if len(own) >= _FEWEST_TEXTS else []:
            elsewhere = everywhere[name] - spread[name]
            if count >= often and spread[name] >= _NEARLY_ALL * len(own) and elsewhere <= _HARDLY_ANY * others:
                signs[index] = "the same name recurs in its texts"
    return signs
