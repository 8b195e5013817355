"""A minimal Markov model, which has one law for each class of pasts, and its file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.alphabet import Context, Spelling, context_key, stored_names
from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_LENGTH, MAX_PENALTY
from vlmc_core.minimal.choices import Choices, Sets
from vlmc_core.minimal.findings import (
    UNLIKE_LAWS,
    MinimalClass,
    classes_of,
    explain_triangle,
    homogeneity,
    rarity_notice,
    spell_all,
    summarise,
)
from vlmc_core.minimal.hierarchy import METHODS, Hierarchy, max_states
from vlmc_core.minimal.options import ORIGINS, Cut, FitArguments
from vlmc_core.notices import Notice, notice_fields, stored_notices, with_notices
from vlmc_core.replication import Seed
from vlmc_core.result import Result, provenance_of, with_corpora
from vlmc_core.trees.diagram import law_frame
from vlmc_core.trees.fields import FORMAT, Columns, corpus_index, encoder_setting, get, get_list, get_texts
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import with_suffixes

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.corpus.corpus import Corpus
    from vlmc_core.drawing.diagram import TreeDiagram
    from vlmc_core.report.page import Report
    from vlmc_core.trees.document_scores import DocumentScores


# A minimal model as JSON values. The states, the merges and the cut define it; the classes follow from them.

_REMEDY = "Save the model again. To write or change probabilities by hand, use a tree's model file."


def write_record(model: MinimalModel) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "kind": "minimal",
        "name": model.name,
        "alphabet": list(model.alphabet),
        "symbol_names": stored_names(model.symbol_names),
        "length": model.length,
        "depth": model.depth,
        "score": model.score,
        "parameters": model.parameters,
        "settings": model.settings,
        "encoder": dict(model.encoder),
        "transitive": model.intransitivity is None if model.hierarchy.method == "relation" else None,
        # Only those in "warnings" are read back. The others follow from the cut, and are worked out again.
        "warnings": notice_fields(model.fit_notices)["warnings"],
        "notices": notice_fields(model.notices)["notices"],
        "classes": [
            {
                "name": group.name,
                "members": [list(member) for member in group.members],
                "counts": group.counts.tolist(),
                "probabilities": group.probabilities.tolist(),
            }
            for group in model.classes
        ],
        "states": [
            {"context": list(state), "counts": counts}
            for state, counts in zip(model.states, model.hierarchy.counts.tolist(), strict=True)
        ],
        "merges": [
            [int(one), int(other), distance, int(size)] for one, other, distance, size in model.linkage.tolist()
        ],
        **({"forced": model.hierarchy.forced, "barred": model.hierarchy.barred} if model.choices else {}),
        **({"swept": model.hierarchy.swept[0]} if model.hierarchy.method == "sequential" else {}),
    }


def read_record(kind: type[MinimalModel], record: object) -> MinimalModel:
    columns = Columns(record)
    if get(record, "states", list, None) is None:
        raise InputError(f"The minimal model has no 'states'. {_REMEDY}")
    settings, place = get(record, "settings", dict), "The model's 'settings'"
    hierarchy = _hierarchy(record, columns, one_of("method", get(settings, "method", str, place=place), METHODS))
    limits = (settings.get(key) for key in ("cut", "max_classes", "max_parameters"))
    rule = Cut.checked(len(columns.alphabet), *limits)
    penalty = real_number("penalty", get(settings, "penalty", float, place=place), 0, MAX_PENALTY)
    if hierarchy.method == "sequential":
        made = whole_number("number of sequential merges", get(record, "swept", int), 0, len(hierarchy) - 1)
        hierarchy = replace(hierarchy, swept=(made, rule.height_or(penalty)))
    model = kind(
        alphabet=columns.alphabet,
        hierarchy=hierarchy,
        penalty=penalty,
        depth=whole_number("depth", get(record, "depth", int), max(map(len, hierarchy.states)), MAX_DEPTH),
        origin=one_of("set of states", get(settings, "states", str, "tree", place=place), ORIGINS),
        start=get(settings, "start", str, "drop", place=place),
        rule=rule,
        name=get(record, "name", str, "model"),
        symbol_names=get_texts(record, "symbol_names"),
        encoder=get(record, "encoder", dict, {}),
        fit_notices=stored_notices(record),
        choices=Choices(_sets(settings, "together", columns), _sets(settings, "apart", columns)),
    )
    _check_classes(record, columns, model)
    return model


def _hierarchy(record: object, columns: Columns, method: str) -> Hierarchy:
    items = columns.records(record, "states")
    whole_number("number of states", len(items), 1, max_states(len(columns.alphabet)))
    states = tuple(columns.context(item, place) for place, item in items)
    counts = np.array([columns.counts(item.get("counts"), place) for place, item in items])
    inner = {context[1:] for context in with_suffixes(states) if context}
    if len(set(states) - inner) < len(states) or not counts.any(axis=1).all():
        raise InputError(f"One of the model's 'states' repeats, ends another, or has no counts. {_REMEDY}")
    length = whole_number("length", get(record, "length", int), 1, MAX_LENGTH)
    if counts.sum(dtype=np.float64) > length:
        raise InputError(f"The model's 'states' have more counts than its 'length' of {length:,}. {_REMEDY}")
    forced = whole_number("number of forced merges", get(record, "forced", int, 0), 0, len(states) - 1)
    barred = whole_number("number of barred merges", get(record, "barred", int, 0), 0, len(states) - 1 - forced)
    return Hierarchy(states, counts, _linkage(record, len(states)), length, method, forced, barred)


def _sets(settings: object, key: str, columns: Columns) -> Sets:
    place = f"The model's {key!r}"
    return tuple(
        tuple(columns.context({"past": past}, place, "past") for past in pasts)
        for pasts in get_list(settings, key, list, [], place=place)
    )


def _linkage(record: object, n_states: int) -> Floats:
    rows = get(record, "merges", list)
    if len(rows) != n_states - 1:
        raise InputError(f"The model has {len(rows):,} 'merges' for {n_states:,} 'states'. {_REMEDY}")
    unmerged = dict.fromkeys(range(n_states), 1)
    for step, row in enumerate(rows):
        place = f"Item {step + 1} of 'merges'"
        values = get_list({"merge": row}, "merge", float, place=place)
        sizes = [unmerged.pop(node, 0) for node in values[:2]]
        if len(values) != 4 or not all(sizes) or values[2] < 0 or values[3] != sum(sizes):
            raise InputError(f"{place} is not two unmerged nodes, their distance and their size. {_REMEDY}")
        unmerged[n_states + step] = sum(sizes)
    return np.array(rows, np.float64).reshape(-1, 4)


def _check_classes(record: object, columns: Columns, model: MinimalModel) -> None:
    """An edit to the classes would otherwise be dropped in silence."""
    items = columns.records(record, "classes")
    if len(items) != len(model.classes):
        raise InputError(
            f"The model lists {len(items):,} 'classes', and its cut gives {len(model.classes):,}. {_REMEDY}"
        )
    for (place, item), group in zip(items, model.classes, strict=True):
        members = {
            columns.context({"member": member}, place, "member") for member in get(item, "members", list, place=place)
        }
        law = columns.probabilities(item.get("probabilities"), place)
        if members != set(group.members) or not np.allclose(law, group.probabilities, rtol=0, atol=1e-6):
            raise InputError(f"{place} does not follow from the model's states and merges. {_REMEDY}")


_CLEARLY = 1e-6  # a p-value


@dataclass(frozen=True, eq=False, repr=False)
class MinimalModel(Result):
    """The result of `fit_minimal`.

    Attributes
    ----------
    classes : tuple
        The classes. Each lists its pasts in `members`.
    states : tuple
        The pasts that were merged.
    linkage : ndarray
        The merges of `states`, for `scipy.cluster.hierarchy`.
    score : float
        The penalised log-likelihood.

    Examples
    --------
    >>> model = vlmc.fit_minimal(vlmc.load_example("alike-pasts"), depth=3)
    >>> len(model.classes), len(model.recut(max_classes=2).classes)
    (5, 2)
    """

    alphabet: tuple[str, ...]
    hierarchy: Hierarchy
    penalty: float
    depth: int
    origin: str = "tree"  # what the states are: a key of ORIGINS
    start: str = "drop"
    rule: Cut = field(default_factory=Cut)
    name: str = "model"
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    encoder: Mapping[str, Any] = field(default_factory=dict)  # how text became symbols, if it did
    fit_notices: tuple[Notice, ...] = ()  # from the counting and the tree
    choices: Choices = field(default_factory=Choices)

    def recut(
        self, cut: float | None = None, *, max_classes: int | None = None, max_parameters: int | None = None
    ) -> MinimalModel:
        """Cut the same merges at another place, without fitting again.

        Parameters
        ----------
        cut : float, optional
            Merging stops at the first distance of this size or more. The default is the penalty.
        max_classes : int, optional
            Merging goes on until there are no more classes than this.
        max_parameters : int, optional
            Merging goes on until there are no more parameters than this.

        Returns
        -------
        MinimalModel
            The model with those classes.
        """
        rule = Cut.checked(len(self.alphabet), cut, max_classes, max_parameters)
        hierarchy, height = self.hierarchy, rule.height_or(self.penalty)
        if hierarchy.method == "sequential" and height != self._asked_height:  # its merges depend on the cut
            hierarchy = Hierarchy.of(hierarchy.states, hierarchy.counts, self.length, "sequential", height)
        return with_corpora(replace(self, rule=rule, hierarchy=hierarchy), provenance_of(self).corpora)

    @property
    def settings(self) -> FitArguments:
        """The arguments of `fit_minimal` that give this model, beside the corpus and the depth."""
        settings: FitArguments = {
            "method": self.hierarchy.method,
            "states": self.origin,
            "penalty": self.penalty,
            "start": self.start,
            "cut": self.rule.height,
            "max_classes": self.rule.max_classes,
            "max_parameters": self.rule.max_parameters,
        }
        if self.choices:
            settings["together"] = [list(map(list, pasts)) for pasts in self.choices.together]
            settings["apart"] = [list(map(list, pasts)) for pasts in self.choices.apart]
        return settings

    @property
    def states(self) -> tuple[Context, ...]:
        return self.hierarchy.states

    @property
    def linkage(self) -> Floats:
        """The merges for `scipy.cluster.hierarchy`, whose observation i is `states[i]`."""
        return self.hierarchy.linkage.copy()

    @property
    def length(self) -> int:
        return self.hierarchy.length

    @property
    def _asked_height(self) -> float:
        return self.rule.height_or(self.penalty)

    @cached_property
    def n_merges(self) -> int:
        limit = self.rule.max_classes or len(self.states)
        if self.rule.max_parameters is not None and len(self.alphabet) > 1:
            limit = min(limit, self.rule.max_parameters // (len(self.alphabet) - 1))
        asked = max(self.hierarchy.merges_below(self._asked_height), len(self.states) - limit, self.hierarchy.forced)
        return min(asked, len(self.states) - 1 - self.hierarchy.barred)

    @property
    def cut(self) -> float:
        """The height of the cut. If a limit or a choice moved it, it lies between the last merge and the next."""
        if self.n_merges == self.hierarchy.merges_below(self._asked_height):
            return self._asked_height
        levels = [0.0, *self.hierarchy.levels.tolist()]
        last, *following = levels[self.n_merges : self.n_merges + 2]
        return max((last + following[0]) / 2 if following else 1.1 * last, math.nextafter(last, math.inf))

    @cached_property
    def classes(self) -> tuple[MinimalClass, ...]:
        return classes_of(self.hierarchy, self.n_merges)

    @property
    def parameters(self) -> int:
        return (len(self.states) - self.n_merges) * (len(self.alphabet) - 1)

    @property
    def scores(self) -> Floats:
        """The score after 0, 1, 2 and more merges."""
        n_classes = np.arange(len(self.states), 0, -1)
        return self.hierarchy.log_likelihoods - n_classes * self.penalty * math.log(self.length)

    @property
    def score(self) -> float:
        """ln ML - c |L| ln n, in nats (Definition 2.2). Higher is better."""
        return float(self.scores[self.n_merges])

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    @cached_property
    def _class_by_ending(self) -> dict[Context, MinimalClass]:
        return {ending: group for group in self.classes for ending in group.endings}

    def class_of(self, past: Sequence[str]) -> MinimalClass | None:
        """None for a past that is too short to tell, or that ends in a way that was never seen."""
        past = self._tree.read(past)
        suffixes = (tuple(past[first:]) for first in range(max(len(past) - self.depth, 0), len(past) + 1))
        return next(filter(None, map(self._class_by_ending.get, suffixes)), None)

    @cached_property
    def intransitivity(self) -> str | None:
        """Under the pairwise relation, why it gives no partition of its own at this cut, if it does not."""
        if self.hierarchy.method != "relation":
            return None
        triangle = self.hierarchy.broken_triangle(self.n_merges, self.cut)
        return None if triangle is None else explain_triangle(self, triangle)

    @cached_property
    def choices_matter(self) -> bool:
        """Whether keeping pasts together or apart gives other classes than the same cut would without that."""
        if not (self.hierarchy.forced or self.hierarchy.barred):
            return False
        free = replace(self, hierarchy=self.hierarchy.unchosen, choices=Choices())
        return {group.members for group in free.classes} != {group.members for group in self.classes}

    @cached_property
    def pools_unlike_laws(self) -> bool:
        return homogeneity(self.hierarchy, self.n_merges) < _CLEARLY

    @property
    def notices(self) -> tuple[Notice, ...]:
        unlike = UNLIKE_LAWS if self.pools_unlike_laws else None
        broken = None if self.intransitivity is None else Notice("not_transitive", self.intransitivity)
        chosen = self.choices.notices(self.spelling, self.states, matter=self.choices_matter)
        return (*chosen, *filter(None, [broken, rarity_notice(self), unlike]), *self.fit_notices)

    def model(self, corpus: int | str = 0) -> TreeModel:
        """The tree that predicts as this model does. Its contexts are the classes' endings, with their own counts."""
        corpus_index((self.name,), corpus)
        return self._tree

    @cached_property
    def _tree(self) -> TreeModel:
        groups = self._class_by_ending
        contexts = tuple(sorted(groups, key=context_key))
        counts = np.array([groups[context].counts for context in contexts])
        tree = TreeModel(
            alphabet=self.alphabet,
            contexts=contexts,
            probabilities=laws_of(counts),
            law_totals=counts.sum(axis=1),
            counts=np.array([groups[context].endings[context] for context in contexts]),
            name=self.name,
            symbol_names=self.symbol_names,
            length=self.length,
            depth=self.depth,
            settings={
                "method": "minimal",
                "penalty": self.penalty,
                "start": self.start,
                **encoder_setting(self.encoder),
            },
        )
        return with_notices(tree, (notice for notice in self.fit_notices if notice.severity == "serious"))

    def predict(self, past: Iterable[str] = ()) -> dict[str, float]:
        """Give the probabilities of the next symbol.

        A past in no class takes those of its longest ending that was seen.

        Parameters
        ----------
        past : str or list of str, optional
            The symbols so far, oldest first. A string holds symbols, or else text for the model's encoder.

        Returns
        -------
        dict
            The probability of each symbol.
        """
        return self._tree.predict(past)

    def score_corpus(self, corpus: Corpus) -> DocumentScores:
        """Measure how well the model predicts documents. The probabilities are smoothed, so that none is 0.

        Parameters
        ----------
        corpus : Corpus
            The documents.

        Returns
        -------
        Result
            The bits per symbol of each document, and `bits_per_symbol` for the whole. Fewer bits are better.
        """
        return self._tree.score_corpus(corpus)

    def surprisal_bits(self, corpus: Corpus) -> Floats:
        return self._tree.surprisal_bits(corpus)

    def simulate(self, length: int, seed: Seed = None, *, prefix: Iterable[str] = ()) -> list[str]:
        """Draw symbols from the model.

        Parameters
        ----------
        length : int
            How many symbols to draw.
        seed : int, optional
            The seed of the random numbers. Without one, each call gives another result.
        prefix : list of str, optional
            The symbols to continue from. Without them, the first 1,000 steps are drawn and discarded.

        Returns
        -------
        list of str
            The new symbols.
        """
        return self._tree.simulate(length, seed, prefix=prefix)

    def summary(self) -> str:
        return " ".join(self.sentences)

    @property
    def sentences(self) -> tuple[str, ...]:
        """Of the summary: the number of classes, and then any example."""
        return summarise(self)

    def diagram(self) -> TreeDiagram:
        """The context tree, coloured by class."""
        from vlmc_core.minimal.figures.charts import class_diagram

        return class_diagram(self)

    def to_report(self) -> Report:
        from vlmc_core.minimal.report import minimal_report

        return minimal_report(self)

    def draw(self, format: str = "svg") -> bytes:
        """The dendrogram with its cut, beside a heat map of the laws."""
        from vlmc_core.minimal.figures.dendrogram import draw_dendrogram

        return draw_dendrogram(self, format)

    def to_frame(self) -> pd.DataFrame:
        """A row for each class."""
        counts = np.array([group.counts for group in self.classes])
        about: dict[str, Sequence[Any]] = {
            "class": [group.name for group in self.classes],
            "pasts that end in": [spell_all(self.spelling, list(group.endings)) for group in self.classes],
            "members": [len(group.members) for group in self.classes],
        }
        frame = law_frame(self.alphabet, self.symbol_names, [()] * len(counts), laws_of(counts), counts, about)
        return frame.drop(columns=["context", "in words"], errors="ignore")

    def state_frame(self) -> pd.DataFrame:
        """List the pasts that were merged.

        Returns
        -------
        DataFrame
            A row for each, with its number in `linkage`, its class and its own probabilities.
        """
        names = {member: group.name for group in self.classes for member in group.members}
        about: dict[str, Sequence[Any]] = {
            "node": range(len(self.states)),
            "class": [names[state] for state in self.states],
        }
        counts = self.hierarchy.counts
        return law_frame(self.alphabet, self.symbol_names, self.states, laws_of(counts), counts, about)

    def merge_frame(self) -> pd.DataFrame:
        """`linkage`, with its columns named."""
        import pandas as pd

        frame = pd.DataFrame(self.linkage, columns=["first node", "second node", "distance", "states"])
        return frame.astype(dict.fromkeys(("first node", "second node", "states"), int))

    def to_dict(self) -> dict[str, Any]:
        return write_record(self)

    @classmethod
    def from_dict(cls, record: object) -> MinimalModel:
        return read_record(cls, record)
