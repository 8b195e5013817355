"""A group context tree, which has a law for each group at each of its nodes, and its file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import START, Context, Spelling, context_key, stored_names
from vlmc_core.counting.growth import Runs
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.encoding.options import encoder_of
from vlmc_core.errors import InputError, real_number
from vlmc_core.group.figures.trees import group_diagram
from vlmc_core.group.findings import group_findings
from vlmc_core.group.gaps import Gap, GapTest
from vlmc_core.group.rule import group_norm
from vlmc_core.limits import MAX_MODEL_CELLS
from vlmc_core.notices import Notice, notice_fields, serious_notices, stored_notices, with_notices
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.replication import Seed
from vlmc_core.result import Result
from vlmc_core.trees.diagram import law_frame
from vlmc_core.trees.fields import FORMAT, Columns, corpus_index, encoder_setting, get, get_list, get_texts
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import read_past
from vlmc_core.trees.nodes import longest_suffix
from vlmc_core.wording import listing, plural, quoted, shorten

if TYPE_CHECKING:
    import pandas as pd


# A group model as JSON values, and back. The counts are what is read: probabilities are written for scripts.


class _Node(NamedTuple):
    counts: NDArray[np.int64]
    radii: list[float]
    critical: float
    pair: tuple[Context, Context]


def write_record(model: GroupModel) -> dict[str, Any]:
    bounds = model.error_bounds()
    columns = (model.critical.tolist(), model.pairs, model.counts, model.probabilities, model.radii)
    return {
        "format": FORMAT,
        "kind": "group",
        "alphabet": list(model.alphabet),
        "symbol_names": stored_names(model.symbol_names),
        **encoder_setting(model.encoder),
        "groups": list(model.groups),
        "lengths": model.lengths,
        "depth": model.depth,
        "scale": model.scale,
        "slack": model.slack,
        "settings": dict(model.settings),
        "unmet_conditions": list(model.unmet),
        **({} if model.test is None else {"test": model.test.to_dict()}),
        **notice_fields(model.notices),
        "nodes": [
            {
                "context": list(context),
                "critical": critical if context else None,
                "pair": {"within": list(pair[0]), "against": list(pair[1])} if context else None,
                "counts": counts.tolist(),
                "probabilities": laws.tolist(),
                "radii": radii.tolist(),
                "error_bound": bounds.get(context),
            }
            for context, critical, pair, counts, laws, radii in zip(model.contexts, *columns, strict=True)
        ],
    }


def read_record(kind: type[GroupModel], record: object) -> GroupModel:
    columns, groups = Columns(record), get_list(record, "groups", str)
    if not groups or len(set(groups)) != len(groups):
        raise InputError("The model's 'groups' is empty or repeats a name. List each group once.")
    items = columns.records(record, "nodes")
    if len(items) * len(groups) * len(columns.alphabet) > MAX_MODEL_CELLS:
        raise InputError(f"The model is past the limit of {MAX_MODEL_CELLS:,} probabilities. Use a smaller one.")
    nodes: dict[Context, _Node] = {}
    for place, item in items:
        context = columns.context(item, place)
        if context in nodes or START in context:
            raise InputError(f"{place} repeats a context, or uses {START}. Remove it.")
        nodes[context] = _read_node(columns, item, place, len(groups), is_root=not context)
    if orphans := [context for context in nodes if context[1:] not in nodes]:
        raise InputError(f"The model has the node {list(orphans[0])} but not {list(orphans[0][1:])}. Add that one.")
    contexts = tuple(sorted(nodes, key=context_key))
    counts, radii, critical, pairs = zip(*(nodes[context] for context in contexts), strict=True)
    return kind(
        alphabet=columns.alphabet,
        groups=tuple(groups),
        contexts=contexts,
        counts=np.array(counts),
        radii=np.array(radii, np.float64),
        critical=np.array(critical, np.float64),
        pairs=pairs,
        depth=get(record, "depth", int),
        scale=real_number("model's scale", get(record, "scale", float)),
        slack=real_number("model's slack", get(record, "slack", float), 1e-9),
        settings=get(record, "settings", dict, {}),
        unmet=tuple(get_list(record, "unmet_conditions", str)),
        symbol_names=get_texts(record, "symbol_names"),
        encoder=get(record, "encoder", dict, {}),
        notices=stored_notices(record),
        test=GapTest.from_dict(test) if (test := get(record, "test", dict, {})) else None,
    )


def _read_node(columns: Columns, item: object, place: str, n_groups: int, *, is_root: bool) -> _Node:
    counts = [columns.counts(row, place) for row in get(item, "counts", list, place=place)]
    radii = get_list(item, "radii", float, place=place)
    if len(counts) != n_groups or len(radii) != n_groups or not all(row.any() for row in counts):
        raise InputError(f"{place} lacks counts or a radius for one of the {n_groups} groups. Save the model again.")
    if is_root:
        return _Node(np.array(counts), radii, math.inf, ((), ()))
    pair = get(item, "pair", dict, place=place)
    pasts = (columns.context(pair, place, "within"), columns.context(pair, place, "against"))
    return _Node(np.array(counts), radii, get(item, "critical", float, place=place), pasts)


_NOTABLE = 3.0  # standard deviations of Pearson's statistic above what equal laws give


@dataclass(frozen=True, eq=False, repr=False)
class GroupModel(Result):
    """The result of `fit_group` or `fit_actions`.

    The tree need not be complete, so every node has probabilities. A past takes those of the longest node that it ends
    with.

    Attributes
    ----------
    groups : tuple of str
        The groups' names.
    contexts : tuple
        All the nodes, the shortest first.
    probabilities : ndarray
        By node, group and next symbol.
    radii : ndarray
        The confidence radii times the scale, by node and group.
    disagreement : ndarray
        For each node, how far the groups' probabilities spread beyond sampling noise.
    scale : float
        The scale that was given or chosen.

    Examples
    --------
    >>> vlmc.fit_group(vlmc.load_example("two-sources"), depth=3, by="group").groups
    ('X', 'Y')
    """

    alphabet: tuple[str, ...]
    groups: tuple[str, ...]  # names
    contexts: tuple[Context, ...]  # all the nodes, by length: the root is first
    counts: NDArray[np.int64]  # (n_nodes, n_groups, n_symbols); every group has some at every node
    radii: Floats  # (n_nodes, n_groups) the confidence radii, times the scale
    critical: Floats  # (n_nodes,) a node stays while slack × scale is below this; infinite at the root
    pairs: tuple[tuple[Context, Context], ...]  # for each node, the two pasts that attain its critical value
    depth: int  # the bound of the fit
    scale: float
    slack: float
    settings: Mapping[str, Any] = field(default_factory=dict)  # "radius", "metric", "norms", "delta" and so on
    unmet: tuple[str, ...] = ()  # the conditions of the paper's Theorem 1 that this fit does not meet
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    encoder: Mapping[str, Any] = field(default_factory=dict)
    runs: Runs | None = None  # the sequences that were fitted; a file does not keep them
    test: GapTest | None = None  # None for one group, for a log, and in the files of earlier releases
    sources: tuple[str, ...] = ()  # who each group comes from, if that is known; a file does not keep them

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    @cached_property
    def index(self) -> dict[Context, int]:
        return {context: node for node, context in enumerate(self.contexts)}

    @property
    def leaves(self) -> tuple[Context, ...]:
        parents = {context[1:] for context in self.contexts if context}
        return tuple(context for context in self.contexts if context not in parents)

    @property
    def lengths(self) -> list[int]:
        return self.counts[0].sum(axis=1).tolist()

    @property
    def probabilities(self) -> Floats:
        """(n_nodes, n_groups, n_symbols)."""
        return laws_of(self.counts)

    @cached_property
    def disagreement(self) -> Floats:
        """At each node, how far the groups' laws spread beyond sampling noise.

        For two symbols it is the standard deviation of a probability over the groups, by the one-way analysis of
        variance. For more, it is the root of half the sum of the symbols' variances.
        """
        totals, n_groups = self.counts.sum(axis=2), len(self.groups)
        if n_groups == 1:
            return np.zeros(len(totals))
        laws, total = self.probabilities, totals.sum(axis=1)
        between = (totals * ((laws - laws_of(self.counts.sum(axis=1))[:, None]) ** 2).sum(axis=2)).sum(axis=1)
        within = (totals * (1 - (laws**2).sum(axis=2))).sum(axis=1) / np.maximum(total - n_groups, 1)
        size = total - (totals.astype(np.float64) ** 2).sum(axis=1) / total
        return np.where(total > n_groups, np.sqrt(np.maximum(between - (n_groups - 1) * within, 0) / size / 2), 0.0)

    @cached_property
    def evidence(self) -> Floats:
        """At each node, by how many standard deviations Pearson's statistic exceeds what equal laws give.

        It ranks nodes and is no test: it ignores how the documents of one group differ.
        """
        pooled = self.counts.sum(axis=1)
        expected = self.counts.sum(axis=2, keepdims=True) * laws_of(pooled)[:, None]
        statistic = ((self.counts - expected) ** 2 / np.where(expected > 0, expected, 1)).sum(axis=(1, 2))
        freedom = (len(self.groups) - 1) * (np.count_nonzero(pooled, axis=1) - 1)
        # Wilson and Hilferty's cube root makes the statistic nearly normal.
        variance = 2 / (9 * np.maximum(freedom, 1))
        return ((statistic / np.maximum(freedom, 1)) ** (1 / 3) - 1 + variance) / np.sqrt(variance)

    @property
    def firm_disagreement(self) -> Floats:
        """The disagreement less about three standard errors, so that a rare context cannot lead by luck."""
        return self.disagreement * (1 - _NOTABLE / np.maximum(self.evidence, _NOTABLE))

    @cached_property
    def gaps(self) -> tuple[Gap, ...]:
        """Those at this tree's nodes that are beyond chance, the clearest first."""
        found = () if self.test is None else self.test.gaps
        return tuple(gap for gap in found if gap.context in self.index and gap.next in self.alphabet)

    @property
    def most_disputed(self) -> Context | None:
        return self.gaps[0].context if self.gaps else None

    def context_of(self, past: Iterable[object]) -> Context:
        """The longest suffix of a past that is in the tree. A past is a list of symbols, or a string as typed."""
        return longest_suffix(known_past(past, self.alphabet, self.encoder), self.index)

    def model(self, group: int | str = 0) -> TreeModel:
        """Give the tree of one group.

        Parameters
        ----------
        group : int or str, default 0
            Its index or its name.

        Returns
        -------
        TreeModel
            The shared tree, with this group's probabilities.
        """
        index = corpus_index(self.groups, group)
        counts = np.ascontiguousarray(self.counts[:, index])
        tree = TreeModel(
            alphabet=self.alphabet,
            contexts=self.contexts,
            probabilities=laws_of(counts),
            counts=counts,
            name=self.groups[index],
            symbol_names=self.symbol_names,
            length=int(counts[0].sum()),
            depth=self.depth,
            settings={"method": "group", "scale": self.scale, "start": "ragged", **encoder_setting(self.encoder)},
        )
        return with_notices(tree, serious_notices([self]))

    def simulate(
        self, length: int, seed: Seed = None, *, group: int | str = 0, prefix: Iterable[str] = ()
    ) -> list[str]:
        """Symbols from one group's tree."""
        return self.model(group).simulate(length, seed, prefix=prefix)

    def summary(self) -> str:
        return " ".join(self.sentences)

    @cached_property
    def sentences(self) -> tuple[str, ...]:
        """Of the summary: the tree's size and reach, and then what the test found."""
        return (self.outline(),) if self.test is None else (self.outline(), self.grounds())

    def grounds(self, describer: PatternDescriber | None = None) -> str:
        """The verdict and the clearest difference. A describer of the groups can name their field."""
        found = [finding.without_text().sentence for finding in group_findings(self, describer, limit=1)]
        return self.verdict() + "".join(f" The clearest difference: {said[0].lower()}{said[1:]}" for said in found)

    def verdict(self) -> str:
        """Whether the groups differ by more than chance."""
        if self.test is None:
            return "The differences between the groups were not tested." * (len(self.groups) > 1)
        return self.test.verdict(gap_named=bool(self.gaps))

    def outline(self) -> str:
        """The tree's size and reach, in a sentence."""
        alone, longest = len(self.groups) == 1, len(self.contexts[-1])
        who = self.groups[0] if alone else f"The {len(self.groups):,} groups"
        encoder = encoder_of(self.encoder)
        level = encoder.subject.replace("their ", "the ")
        if self.depth == 0:
            return "At depth 0 the tree has only its root, as it cannot look back. Raise the depth."
        if longest == 0:
            memory = f"no memory in {level}".removesuffix(" in ")
            return f"{who} {'shows' if alone else 'share'} {memory} at this scale: the tree has only its root."
        tree = f"a tree for {level}".removesuffix(" for ")
        reach = f"{len(self.contexts):,} nodes, and looks back up to {plural(longest, encoder.noun)}"
        if alone:
            return f"{who} has {tree}. It has {reach}."
        return f"{who} were fitted with {tree.replace('a', 'one', 1)}. It has {reach}."

    def guarantee(self) -> str:
        """Say whether the paper's Theorem 1 covers this fit.

        Returns
        -------
        str
            A sentence, which names any condition that is not met.
        """
        theorem = "The guarantee of Belloni and Oliveira's Theorem 1"
        if self.unmet:
            return f"{theorem} does not apply: {'; '.join(self.unmet)}."
        return (
            f"{theorem} applies: if the groups are independent and stationary, then with probability "
            f"at least 1 − δ every node of this tree is in the true one. {self._bounds_sentence()}"
        )

    def error_bounds(self, continuity: float = 0.0) -> dict[Context, float]:
        """How far the probabilities at each leaf can be from the true ones, by Belloni and Oliveira's Theorem 1.

        The bound is (2c + 2) / (c − 1) · γ + (1 + 2c) · ‖the leaf's radii‖_r, where c is the slack. It limits the
        fit's own distance (`metric`, combined over the groups by the norm F), after every past that ends in the leaf.
        All the bounds hold together with probability at least 1 − δ.

        Parameters
        ----------
        continuity : float, default 0.0
            The paper's γ: how much the symbols before a leaf can still change its probabilities. No sample can bound
            it. The default of 0 assumes that they do not matter.

        Returns
        -------
        dict
            The bound for each leaf, of which 1 or more says nothing. It is empty if the fit does not meet the
            theorem's conditions, which `guarantee()` then names.

        Examples
        --------
        >>> import vlmc_core as vlmc
        >>> model = vlmc.fit_group(vlmc.Corpus.from_sequences(["ab" * 50_000]), depth=1, radius=1, scale=1)
        >>> round(model.error_bounds()[("a",)], 2)
        0.15
        """
        continuity = real_number("continuity rate", continuity, 0, 1)
        if self.unmet or self.slack <= 1 or not (self.radii > 0).all():
            return {}
        bias = (2 * self.slack + 2) / (self.slack - 1) * continuity
        bounds = bias + (1 + 2 * self.slack) * group_norm(self.radii, self._radius_norm)
        return {leaf: float(bounds[self.index[leaf]]) for leaf in self.leaves}

    @property
    def _radius_norm(self) -> float:
        """The paper's r. The largest radius stands in for it where a file has none."""
        match self.settings.get("norms"):
            case [_, int() | float() as norm] if norm >= 1:
                return norm
        return math.inf

    def _bounds_sentence(self) -> str:
        bounds = [math.ceil(1000 * bound) / 10 for bound in self.error_bounds().values()]
        if not (telling := [bound for bound in bounds if bound < 100]):
            return "Its bound on the error of the probabilities says nothing here, as there is too little data."
        low, high = min(telling), max(telling)
        size = f"{high:g} percentage points" if low == high else f"{low:g} to {high:g} percentage points, by leaf"
        rest = len(bounds) - len(telling)
        return (
            f"If the symbols before a leaf do not matter, the error of its probabilities is at most {size}, in the "
            "fit's distance over the groups."
        ) + f" At {plural(rest, 'rare leaf', 'rare leaves')} the bound says nothing." * bool(rest)

    def describe(self, context: Context) -> str:
        """Why a node is in the tree."""
        if not context:
            return "The root is always in the tree."
        node = self.index[context]
        one, other = (quoted(self.spelling.context(past)) if past else "any past" for past in self.pairs[node])
        return (
            f"It is in the tree because the next {encoder_of(self.encoder).noun} has different probabilities after "
            f"{one} and after {other}. From scale {self.critical[node] / self.slack:.3g} on, it is removed."
        )

    def explain_pair(self, context: Context) -> str:
        """How the node's critical value follows from the radii as they are shown, which hold the scale."""
        critical = self.critical[self.index[context]]
        defined = f"At scale 1, their difference is {critical:.3g} times the sum of their radii: the critical value."
        if not self.scale:
            return defined
        return (
            f"At this scale, their difference is {critical / self.scale:.3g} times the sum of their radii. "
            f"The node stays while that ratio is above {self.slack:g}. Its value at scale 1, "
            f"{critical:.3g}, is called the critical value."
        )

    def diagram(self, *, shaded: bool = True) -> TreeDiagram:
        return group_diagram(self, shaded=shaded)

    def to_report(self) -> Any:
        return import_module("vlmc_core.group.report").group_report(self)  # by name, as that module builds on this one

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    def to_frame(self) -> pd.DataFrame:
        """A row for each node, with the law of all the groups pooled."""
        about: dict[str, Sequence[Any]] = {
            "critical value": [math.nan, *self.critical[1:].tolist()],
            "disagreement": self.disagreement.tolist(),
        }
        if bounds := self.error_bounds():
            about["error bound"] = [bounds.get(context, math.nan) for context in self.contexts]
        pooled = self.counts.sum(axis=1)
        return law_frame(self.alphabet, self.symbol_names, self.contexts, laws_of(pooled), pooled, about)

    def laws_frame(self, contexts: Sequence[Context] | None = None) -> pd.DataFrame:
        """A row for each group at each node, or at these nodes."""
        nodes = [self.index[context] for context in (self.contexts if contexts is None else contexts)]
        about: dict[str, Sequence[Any]] = {
            "group": list(self.groups) * len(nodes),
            "radius": self.radii[nodes].ravel().tolist(),
        }
        rows = [self.contexts[node] for node in nodes for _ in self.groups]
        counts = self.counts[nodes].reshape(-1, len(self.alphabet))
        return law_frame(self.alphabet, self.symbol_names, rows, laws_of(counts), counts, about)

    def to_dict(self) -> dict[str, Any]:
        return write_record(self)

    @classmethod
    def from_dict(cls, record: object) -> GroupModel:
        return read_record(cls, record)


def known_past(past: Iterable[object], alphabet: Sequence[str], encoder: Mapping[str, Any]) -> Context:
    symbols = read_past(past, alphabet, encoder)
    if unknown := [symbol for symbol in symbols if symbol not in alphabet]:
        raise InputError(f"{shorten(unknown[0], 30)!r} is not a symbol of this model. Use {listing(alphabet, 8)}.")
    return symbols
