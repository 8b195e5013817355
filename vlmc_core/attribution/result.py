"""`classify`: who wrote a document and how strong the evidence is, and its result."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.attribution.authors import MAX_AUTHORS, against_reference, gather_authors, with_shared_words
from vlmc_core.attribution.cautions import field_cautions, text_cautions
from vlmc_core.attribution.classifier import DELTAS, MAX_PROFILE_DEPTH, Classifier, cross_validate, usual_depth
from vlmc_core.attribution.evaluation import Evaluation, evaluate, share_interval
from vlmc_core.attribution.evidence import (
    CHANGES_HANDS,
    NAMED,
    OTHER_KIND,
    SHORTEST,
    SOMEONE_ELSE,
    UNLIKE,
    WEAK,
    Weigher,
    author_groups,
    fit_weigher,
)
from vlmc_core.attribution.figures import confusion_chart, verdicts_chart
from vlmc_core.attribution.prose import Reading, allows_more_words, read_prose
from vlmc_core.attribution.reasons import QueryText, Reasons, explain
from vlmc_core.attribution.rolling import Rolling, hands_in, roll
from vlmc_core.attribution.support import Support, find_support
from vlmc_core.attribution.training import TrainingSet, balanced, confusion_of, training_set
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.checks.copies import DUPLICATES, find_copies
from vlmc_core.checks.study import UNIT_SUGGESTED, overturning_field, unit_offer
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import STARTS, default_depth
from vlmc_core.counting.transitions import document_spans
from vlmc_core.design.design import Design, Unit, values
from vlmc_core.design.folds import MAX_FOLDS
from vlmc_core.design.groups import groups_by
from vlmc_core.drawing.chart import Chart
from vlmc_core.encoding.alignment import alike_corpora, alike_unknown
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.notices import Notice, distinct, notice_fields
from vlmc_core.passages.naming import measured
from vlmc_core.reading.streaming import Stream, corpora_of
from vlmc_core.replication import Progress, Seed, generator, stage
from vlmc_core.result import Brief, Result
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_for, model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report


# Each candidate's own tree, and the bits that it spends on a text. They are fitted only when asked for.
#
# Bits decide nothing here: the larger corpus has the richer tree, and so spends fewer on anybody's text.


@dataclass(frozen=True, eq=False)
class Trees:
    known: TrainingSet
    depth: int | None
    start: str
    options: TreeOptions

    @cached_property
    def models(self) -> tuple[TreeModel, ...]:
        return self._fit(self.known.corpora)

    def bits(self, corpus: Corpus) -> Floats:
        return _bits(self.models, corpus)

    def held_out_bits(self) -> Floats:
        known = self.known
        bits = np.zeros((len(known.fold), len(known.corpora)))
        for fold in np.unique(known.fold):
            held = known.fold == fold
            training = [known.part(index, ~held) for index in range(len(known.corpora))]
            bits[held] = _bits(self._fit(training), known.whole.select(np.flatnonzero(held)))
        return bits

    def _fit(self, corpora: Sequence[Corpus]) -> tuple[TreeModel, ...]:
        depth = default_depth(self.known.corpora, start=self.start) if self.depth is None else self.depth
        counted = (count_for(corpus, depth, self.start, self.options) for corpus in corpora)
        return tuple(model_from(counts, self.options, search(counts, self.options)) for counts in counted)


def _bits(models: Sequence[TreeModel], corpus: Corpus) -> Floats:
    return np.stack([model.score_corpus(corpus).by_document for model in models], axis=1)


OURS, BY_RATIO = "Context profiles", "Highest likelihood ratio"


@dataclass(frozen=True, eq=False, repr=False)
class Classification(Result):
    """The result of `classify`. Its main figure is the confusion matrix of the known documents.

    Attributes
    ----------
    candidates : tuple of str
        The candidates' names.
    verdicts : object
        On the unknown documents or, if there are none, on the known ones. It has their `names` and `answers`, and
        `log10_ratios` with a row for each document and a column for each candidate.
    accuracy : float
        The share of the known documents that were nearest to their own author, in cross-validation.
    accuracy_interval : pair of float
        Its 95% interval.
    confusion : ndarray
        A row for each true author, and a column for each nearest one.
    calibration : dict
        How the trials came out at the documents' median length. `cllr` is 0 for perfect ratios, and 1 for ratios that
        say nothing. `strangers_named` and `authors_named` are shares of the trials.
    models : tuple of TreeModel
        A tree for each candidate.

    Examples
    --------
    >>> found = vlmc.classify(vlmc.load_example("two-sources"), by="group")
    >>> found.candidates, found.confusion.sum(axis=1).tolist()
    (('X', 'Y'), [20, 20])
    """

    weigher: Weigher
    trees: Trees
    depth: int
    folds: int | str  # their number, or the field that gave them
    seed: int | None  # None if it was no number
    held_out: Verdicts  # on each of the corpora's own documents, by profiles that never saw its unit
    new: Verdicts | None = None
    notices: tuple[Notice, ...] = ()

    @property
    def classifier(self) -> Classifier:
        return self.weigher.classifier

    @property
    def candidates(self) -> tuple[str, ...]:
        return self.held_out.candidates

    @property
    def corpora(self) -> tuple[str, ...]:
        """The candidates. After a single one come the reference texts, as its rival."""
        return self.held_out.corpora

    @property
    def origins(self) -> Integers:
        """Where each held-out document comes from."""
        return self.classifier.known.origin

    @property
    def unit(self) -> str | None:
        """The field whose values were held out whole, be it given or noticed."""
        return self.classifier.known.unit

    @property
    def models(self) -> tuple[TreeModel, ...]:
        """A tree for each whole corpus."""
        return self.trees.models

    @cached_property
    def confusion(self) -> Integers:
        """Rows are where documents come from, and columns the nearest corpus."""
        return confusion_of(self.origins, self.held_out.closest, len(self.corpora))

    @property
    def accuracy(self) -> float:
        return float(np.trace(self.confusion) / self.confusion.sum())

    @property
    def accuracy_interval(self) -> tuple[float, float]:
        """95%. It allows for the documents of one unit going right or wrong together."""
        return share_interval(self.held_out.closest == self.origins, self.weigher.authors.work[: len(self.origins)])

    @property
    def balanced_accuracy(self) -> float:
        return balanced(self.origins, self.held_out.closest)

    @property
    def abstentions(self) -> int:
        """How many held-out documents got no name."""
        return self.held_out.resembles.count(None)

    @property
    def calibration(self) -> dict[str, Any]:
        """How the trials came out at the median length of `verdicts`' documents.

        `cllr` is 0 for perfect ratios, and 1 for ratios that say nothing. `strangers_named` and `authors_named` are
        shares of the trials. With too few authors there are no trials of strangers, and the first is None.
        """
        return self.verdicts.calibration().to_dict()

    def assign(self, documents: Corpus) -> Verdicts:
        """Weigh the evidence for more documents, without training again.

        Parameters
        ----------
        documents : Corpus
            The documents of unknown origin.

        Returns
        -------
        object
            Their `names`, `answers` and `log10_ratios`, as in `verdicts`, and their `notices`.
        """
        known = self.classifier.known
        texts, notices = alike_unknown(as_one_corpus(documents), known.whole)
        copies = (same for same in find_copies([known.whole, texts]) if same[0][0] == 0)
        if twice := [texts.documents[index].name for same in copies for place, index in same if place == 1]:
            said = f"Also among the candidates' own texts, so the verdict proves nothing: {listing(twice, 3)}."
            notices.append(Notice(DUPLICATES, said, "serious"))
        weigher, spans = self.weigher, document_spans(texts)
        if (reading := weigher.read(texts)) is None:
            weigher, reading = self._by_symbols, Reading(texts)
        similarity = self.classifier.profiles.similarity(texts, spans)
        weighed, hands = weigher.weigh(reading, spans, similarity.argmax(axis=1)), hands_in(weigher, texts, reading)
        differing, cautions = field_cautions(weigher.authors, texts)
        weighed.outcome[differing & np.isin(weighed.outcome, [SOMEONE_ELSE, WEAK])] = OTHER_KIND
        mixed = np.array([bool(own) for own in hands]) & (weighed.outcome != UNLIKE)
        weighed.outcome[mixed], weighed.leads[mixed] = CHANGES_HANDS, False
        shortest = plural(SHORTEST, "symbol" if self.classifier.words is None else "word")
        notices += [*cautions, *text_cautions(weigher.authors, texts, weighed, shortest)]
        tally, bits = self.classifier.tally(similarity, np.diff(texts.offsets)), partial(self.trees.bits, texts)
        return Verdicts(weigher, texts, similarity, weighed, tally, bits, tuple(hands), tuple(notices))

    @cached_property
    def _by_symbols(self) -> Weigher:
        """For documents that come as bare symbols, where the candidates are prose."""
        weigher = self.weigher
        return fit_weigher(weigher.authors, self.classifier, None, self.depth, self.trees.start == "pad", weigher.group)

    def with_unknown(self, documents: Corpus) -> Classification:
        new = self.assign(documents)
        own = [each for each in self.notices if self.new is None or each not in self.new.notices]
        return replace(self, new=new, notices=distinct((*own, *new.notices)))

    @property
    def verdicts(self) -> Verdicts:
        """On the new documents, or else on the held-out ones."""
        return self.held_out if self.new is None else self.new

    def support(self, document: int | str = 0, candidate: str | None = None) -> Support:
        """Show what speaks for and against one candidate in a document.

        Parameters
        ----------
        document : int or str, default 0
            A document of `verdicts`, by its index or its name.
        candidate : str, optional
            By default, the candidate with the highest ratio.

        Returns
        -------
        Result
            The patterns that weigh most on each side.
        """
        index, names = self.verdicts.index(document), self.candidates
        own = (
            self.verdicts.weighed.best[index]
            if candidate is None
            else names.index(one_of("candidate", candidate, names))
        )
        return find_support(self._query(index), self.verdicts, index, int(own))

    def evaluate(self, field: str) -> Evaluation:
        """Score the unknown documents as a test set.

        Parameters
        ----------
        field : str
            The field that gives their true authors, who need not be candidates.

        Returns
        -------
        object
            How often the answers were right. It has `summary()` and `to_dict()`.
        """
        if self.new is None:
            raise InputError("There are no test texts to score. Give them as the unknown documents.")
        return evaluate(self.new, field)

    def folds_table(self) -> pd.DataFrame:
        """List the folds, so that you can run other methods on the same ones.

        Returns
        -------
        DataFrame
            The fold of each known document.
        """
        import pandas as pd

        known = self.classifier.known
        units = {} if known.unit is None else {"unit": values(known.whole.documents, known.unit)}
        return self._with_origins(pd.DataFrame({"document": self.held_out.names, **units, "fold": self._fold_labels}))

    @property
    def _fold_labels(self) -> list[Any]:
        names = self.classifier.known.fold_names
        return [names[fold] if names else fold + 1 for fold in self.classifier.known.fold.tolist()]

    def why(self, document: int | str = 0, candidate: str | None = None, rival: str | None = None) -> Reasons:
        """Show what speaks for each of two candidates in a document.

        Parameters
        ----------
        document : int or str, default 0
            A document of `verdicts`, by its index or its name.
        candidate : str, optional
            By default, the nearest candidate.
        rival : str, optional
            By default, the nearest of the others.

        Returns
        -------
        Result
            Its `findings` describe the patterns, with examples.
        """
        index = self.verdicts.index(document)
        ranked = [self.corpora[own] for own in np.argsort(-self.verdicts.similarity[index], kind="stable")]
        first = one_of("candidate", next(n for n in ranked if n != rival) if candidate is None else candidate, ranked)
        ranked.remove(first)
        second = ranked[0] if rival is None else one_of("rival", rival, ranked)
        return explain(self._query(index), self.corpora.index(first), self.corpora.index(second))

    def rolling(self, document: int | str = 0, window: int | None = None) -> Rolling:
        """Judge each part of a document, to see whether it changes hands.

        Parameters
        ----------
        document : int or str, default 0
            A document of `verdicts`, by its index or its name.
        window : int, optional
            The number of symbols in a part. By default it suits the document's length.

        Returns
        -------
        Result
            An answer for each part, and the `stretches` that they form.
        """
        return roll(self._query(self.verdicts.index(document)), window)

    def _query(self, index: int) -> QueryText:
        fold = int(self.classifier.known.fold[index]) if self.new is None else None
        return QueryText(self.verdicts.weigher, self.verdicts.texts.select([index]), fold)

    def summary(self) -> str:
        return " ".join(filter(None, [self.headline(), self.how_sure()]))

    def _brief(self) -> Brief:
        if self.new is None:
            return Brief([self.summary()])
        return Brief([self.summary()], chart=verdicts_chart(self.new, range(len(self.corpora))), table=self.new.table())

    def headline(self) -> str:
        said = self.record() if self.new is None else self.new.summary()
        subject = measured([self.classifier.known.whole]).replace("their ", "the ")
        return f"Judged by {subject}, {said[0].lower()}{said[1:]}" if subject else said

    def how_sure(self) -> str:
        """The ratio, if there is one text, and how the trials came out."""
        trials = self.verdicts.calibration().summary(self.weigher.noun)
        if self.new is None:
            return trials
        ratio = self.new.best_ratio(0) if len(self.new.similarity) == 1 else ""
        return f"{ratio} {trials or self.record()}".strip()

    def record(self) -> str:
        """How the held-out documents fared."""
        known = self.classifier.known
        left_out = known.noun if known.unit and not known.single else "document"
        right, total = int(np.trace(self.confusion)), len(self.origins)
        share = f"All {total:,}" if right == total else f"{right:,} of {total:,}"
        hopeful = f" That is too hopeful, with one {known.noun} in {listing(known.single, 3)}." * bool(known.single)
        if known.few:
            hopeful = f" With so few {known.noun}s, that could be luck."
        elif not hopeful and any(notice.code == UNIT_SUGGESTED for notice in self.notices):
            hopeful = " That may hold for these texts only."
        verdict = hopeful if self.classifier.informative else " That is not clearly better."
        return (
            f"{share} known documents are nearest to their own candidate, in tests that left out whole {left_out}s. "
            f"That is {self.balanced_accuracy:.0%} for the average candidate, where guessing gets "
            f"{1 / len(self.corpora):.0%}.{verdict}"
        )

    def naming(self) -> str:
        """What the held-out documents were answered."""
        if not self.weigher.authors.has_strangers:
            return ""
        own, (_, best, outcome, *_) = self.origins < len(self.candidates), self.held_out.weighed
        named, refused = (outcome == NAMED)[own], (outcome == SOMEONE_ELSE)[own]
        right = named & (best == self.origins)[own]
        return (
            f"Being the nearest is not enough for a name: the evidence must also be strong. Of the "
            f"{plural(len(named), 'known document')}, {right.sum():,} got the right name, "
            f"{(named & ~right).sum():,} a wrong name, {refused.sum():,} “probably someone else”, and "
            f"{(~named & ~refused).sum():,} “cannot tell”. These are whole documents of all lengths, so their share "
            "can differ from that of the trials, which use passages of one length."
        )

    def methods(self) -> list[dict[str, Any]]:
        """The nearest candidate, the two baselines on the same folds, and the candidate with the highest ratio."""
        work = self.weigher.authors.work[: len(self.origins)]
        ours = (OURS, plural(len(self.classifier.profiles.grams), "transition"), self.held_out.closest)
        highest = (BY_RATIO, plural(len(self.weigher.features.transitions), "transition"), self.held_out.weighed.best)
        methods = [ours, *self.classifier.baselines, *[highest] * (len(self.candidates) > 1)]
        return [
            {
                "method": name,
                "features": features,
                "right": int((nearest == self.origins).sum()),
                "total": len(nearest),
                "interval": list(share_interval(nearest == self.origins, work)),
                "balanced_accuracy": balanced(self.origins, nearest),
                "confusion": confusion_of(self.origins, nearest, len(self.corpora)).tolist(),
            }
            for name, features, nearest in methods
        ]

    def methods_table(self) -> pd.DataFrame:
        import pandas as pd

        rows = [
            {
                "method": row["method"],
                "on": row["features"],
                "right": f"{row['right']:,} of {row['total']:,}",
                "95% interval": "{:.0%} to {:.0%}".format(*row["interval"]),
                "balanced accuracy": f"{row['balanced_accuracy']:.0%}",
            }
            for row in self.methods()
        ]
        return pd.DataFrame(rows)

    def confusions_table(self) -> pd.DataFrame:
        """The commonest mistakes, which are easier to read than a large confusion matrix."""
        import pandas as pd

        wrong = self.confusion - np.diag(np.diag(self.confusion))
        pairs = sorted(np.argwhere(wrong).tolist(), key=lambda pair: -wrong[pair[0], pair[1]])[:_CONFUSIONS]
        rows = [(self.corpora[a], self.corpora[b], f"{wrong[a, b]:,} of {self.confusion[a].sum():,}") for a, b in pairs]
        return pd.DataFrame(rows, columns=["texts by", "were nearest to", "how many"])

    def held_out_table(self) -> pd.DataFrame:
        return self._with_origins(self.held_out.table())

    def to_dict(self) -> dict[str, Any]:
        """As `tallied`, but "held_out" is the list of documents, which released programs read."""
        record = self.tallied(bits=True)
        return record | {"held_out": record["held_out"]["documents"]}

    def tallied(self, *, bits: bool = False) -> dict[str, Any]:
        """What `vlmc classify --json` prints. The held-out documents' `bits` take a tree for each fold."""
        ours, *others = self.methods()
        baselines, by_ratio = others[: len(DELTAS)], others[len(DELTAS) :]
        rows = zip(self.held_out.to_list(bits=bits, calibration=False), self.origins, self._fold_labels, strict=True)
        return {
            "corpora": list(self.corpora),
            "reference": [corpus.name for corpus in self.weigher.authors.reference],
            "unit": self.unit,
            "depth": self.depth,
            "accuracy": self.accuracy,
            "confusion": self.confusion.tolist(),
            "held_out": {
                **{key: ours[key] for key in ("right", "total", "interval", "balanced_accuracy")},
                "right_by_ratio": by_ratio[0]["right"] if by_ratio else None,
                "beats_chance": self.classifier.informative,
                "abstentions": self.abstentions,
                "documents": [{**row, "corpus": self.corpora[origin], "fold": fold} for row, origin, fold in rows],
            },
            "baselines": baselines,
            "calibration": self.calibration,
            "documents": [] if self.new is None else self.new.to_list(),
            **notice_fields(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        """The new documents, or else the held-out ones."""
        return self._with_origins(self.held_out.to_frame()) if self.new is None else self.new.to_frame()

    def chart(self) -> Chart:
        return confusion_chart(self)

    def to_report(
        self, document: int | str = 0, window: int | None = None, color_indices: Sequence[int] = ()
    ) -> Report:
        """One of the new documents is explained."""
        from vlmc_core.attribution.report import attribution_report

        return attribution_report(self, document, window, color_indices)

    def _with_origins(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame.insert(1, "comes from", [self.corpora[origin] for origin in self.origins])
        return frame


_CONFUSIONS = 10
MAX_CORPORA = MAX_AUTHORS


def classify(
    corpora: Corpus | Stream | Sequence[Corpus] | Sequence[Stream],
    documents: Corpus | Stream | None = None,
    *,
    reference: Corpus | Stream | Sequence[Corpus] | Sequence[Stream] | None = None,
    by: str | None = None,
    unit: Unit = None,
    depth: int | None = None,
    start: str = "drop",
    folds: int | str = 5,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Classification:
    """Weigh the evidence that each candidate wrote a document, and test the method on the candidates' own documents.

    Each document gets a likelihood ratio for each candidate, and an answer: a candidate, "probably someone else" or
    "cannot tell". A candidate is named only if there are at least four authors, counting the reference authors. Copies
    of a document are left out.

    Parameters
    ----------
    corpora : Corpus or Stream, or a list of them
        The known documents: one corpus with a field that names the candidates, or a corpus for each.
    documents : Corpus or Stream, optional
        The documents of unknown origin. Without them, only the known documents are tested.
    by : str, optional
        The field whose values are the candidates.
    reference : Corpus or Stream, or a list of them, optional
        Texts by comparable authors who are not candidates: one corpus with a field that names them, or a corpus for
        each.
    unit : str or list of str, optional
        The field whose documents are left out together, such as "novel". By default it is found from the fields.
    depth : int, optional
        The length of the longest context. By default it is lower for a larger alphabet.
    folds : int or str, default 5
        The number of folds of the cross-validation, or a field that gives them.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.
    **options
        Options of `fit_tree`. They shape the result's `models`, and change no answer.

    Returns
    -------
    Classification
        The answers, and how well the method did on the known documents.

    Examples
    --------
    >>> pair = [vlmc.Corpus.from_sequences([text * 20] * 5, name=text) for text in ("ab", "aab")]
    >>> found = vlmc.classify(pair, vlmc.Corpus.from_sequences(["baabaab"]), depth=2)
    >>> found.accuracy, found.to_frame()["nearest"].tolist(), found.verdicts.answers
    (1.0, ['aab'], ['cannot tell'])
    """
    given, unheard, progress = corpora_of(corpora, executor, progress)
    given, grouping = groups_by(given, by)
    others, said, _ = ([], [], None) if reference is None else corpora_of(reference, executor, None)
    if isinstance(documents, Stream):
        (documents,), more, _ = corpora_of(documents, executor, None)
        said += more
    if not (1 if others else 2) <= len(given) <= MAX_CORPORA:
        remedy = "Leave some out." if len(given) > MAX_CORPORA else "Add a candidate, or name the authors' field."
        raise InputError(
            f"Classifying needs from 2 to {MAX_CORPORA:,} candidates, or one with reference texts, "
            f"and there are {len(given):,}. {remedy}"
        )
    pad, tree_options = one_of("start", start, STARTS) == "pad", TreeOptions(**options)
    if len(given) == 1:
        given[0], *others = with_shared_words(given[0], others)
    alike, notices = alike_corpora(given)
    reach = usual_depth(len(alike[0].alphabet)) if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
    reach = min(reach, MAX_PROFILE_DEPTH)
    folds = folds if isinstance(folds, str) else whole_number("number of folds", folds, 2, MAX_FOLDS)
    rng = generator(seed)
    known = training_set(alike, unit, folds, rng)
    authors = gather_authors(known, others[0] if isinstance(reference, Corpus | Stream) else others, by, unit, rng)
    known = known if len(given) > 1 else against_reference(known, authors)
    prose = read_prose(authors.whole)
    words = None if prose is None else prose.without_marks()
    classifier = cross_validate(known, reach, pad, executor, stage(progress, 0, 3), words)
    prose, group = prose if allows_more_words(known.whole) else None, author_groups(authors, rng)
    weigher = fit_weigher(authors, classifier, prose, reach, pad, group, executor, stage(progress, 1, 3))
    trees, similarity = Trees(known, depth, start, tree_options), classifier.similarity
    weighed = weigher.weigh(weigher.reading, known.spans, similarity.argmax(axis=1), known.fold, stage(progress, 2, 3))
    tally = classifier.tally(similarity, np.diff(known.whole.offsets), known.fold)
    held_out = Verdicts(weigher, known.whole, similarity, weighed, tally, trees.held_out_bits)
    number = int(seed) if isinstance(seed, Integral) else None
    notices = list(distinct([*grouping, *notices, *authors.notices, *known.notices, *unheard, *said]))

    def holds(design: Design) -> bool:
        other = training_set(known.corpora, design, folds, generator(seed))
        return not (other.single or other.few) and cross_validate(other, reach, pad, executor, None).informative

    if len(given) > 1 and classifier.informative and not (known.single or known.few):
        notices += unit_offer(overturning_field(known.corpora, known.design, holds))
    result = Classification(weigher, trees, reach, folds, number, held_out, notices=tuple(notices))
    return result if documents is None else result.with_unknown(documents)
