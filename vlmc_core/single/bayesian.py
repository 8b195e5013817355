"""Bayesian context trees: the evidence, the most probable trees, and each node's posterior probability."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.corpus.alphabet import START, Context, Spelling, context_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.chart import Axis, Bars, Chart, Mark, Stripe
from vlmc_core.drawing.diagram import TreeDiagram, with_certainty
from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.notices import Notice, notice_fields, serious_notices, with_notices
from vlmc_core.replication import Progress, Seed, replicate
from vlmc_core.result import Result, with_corpora
from vlmc_core.search.assembly import completed, model_of
from vlmc_core.search.pruning import Pruning, prune
from vlmc_core.single.candidates import Terms
from vlmc_core.single.ctw import Prior, can_split, context_tree_weighting, posterior_terms
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.steps import count_for
from vlmc_core.trees.automaton import Codes
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import read_past
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd


# The k most probable complete trees, as departures from the most probable one.
#
# At each node the best choice, leaf or split, beats the other by some regret, and a tree's log posterior is the best
# one's less the regrets of the nodes where it chooses otherwise. Taking nodes in depth-first order, each tree has one
# predecessor: itself without its last departure. So a heap lists the trees in order, each once (Lawler's method).

_UNSEEN = -1


class Ranked(NamedTuple):
    score: float  # ln π(T) + ln P(x | T)
    leaves: list[int]  # the nodes of the leaves that were seen
    inner: list[Codes]  # oldest symbol first


class _Choice(NamedTuple):
    context: Codes
    node: int
    split: bool
    regret: float  # of choosing otherwise; infinite where there is no choice


def top_trees(tree: CountTree, prior: Prior, terms: Terms, pruning: Pruning, limit: int) -> list[Ranked]:
    as_split = np.bincount(tree.parent[1:], pruning.best[1:], len(tree)) + terms.split
    regret = np.where(can_split(tree), np.abs(as_split - terms.leaf), np.inf)
    n_symbols = len(tree.alphabet)

    def choices(departures: tuple[Codes, ...]) -> Iterator[_Choice]:
        stack: list[tuple[Codes, int]] = [((), 0)]
        while stack:
            context, node = stack.pop()
            if node != _UNSEEN:
                split, loss = bool(pruning.split[node]), float(regret[node])
            else:
                room = tree.max_depth - len(context)
                split, loss = False, prior.log_leaf * (1 - n_symbols * (room > 1)) - prior.log_split if room else np.inf
            split ^= context in departures
            yield _Choice(context, node, split, loss)
            if split:
                children = dict.fromkeys(range(n_symbols), _UNSEEN)
                if node != _UNSEEN:
                    children |= {int(tree.symbol[child]): child for child in tree.children(node)}
                stack += [((symbol, *context), child) for symbol, child in children.items()]

    ranked: list[Ranked] = []
    queue: list[tuple[float, int, tuple[Codes, ...]]] = [(0.0, -1, ())]  # loss, the last departure's place, departures
    while queue and len(ranked) < limit:
        loss, last, departures = heapq.heappop(queue)
        made = list(choices(departures))
        leaves = [choice.node for choice in made if not choice.split and choice.node != _UNSEEN]
        ranked.append(Ranked(pruning.score - loss, leaves, [choice.context for choice in made if choice.split]))
        later = ((made[place].regret, place) for place in range(last + 1, len(made)) if made[place].regret < np.inf)
        for more, place in heapq.nsmallest(limit - len(ranked), later):
            heapq.heappush(queue, (loss + more, place, (*departures, made[place].context)))
    return ranked


# The posterior of the entropy rate: draw a tree, draw its laws, and solve that chain.

LEVEL = 0.95
_MAX_CELLS = 1_000_000  # contexts × symbols in a tree that is drawn


@dataclass(frozen=True, eq=False, repr=False)
class EntropyRate(Result):
    name: str
    depth: int
    draws: Floats  # bits a symbol
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def bits(self) -> float:
        """The posterior mean."""
        return float(self.draws.mean())

    @property
    def interval(self) -> tuple[float, float]:
        low, high = np.quantile(self.draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()
        return low, high

    def summary(self) -> str:
        low, high = self.interval
        return (
            f"The entropy rate of {self.name} is {self.bits:.3f} bits a symbol ({LEVEL:.0%} posterior interval "
            f"{low:.3f} to {high:.3f}), if no context is longer than {self.depth}."
        )

    @property
    def report_title(self) -> str:
        return f"The entropy rate of {self.name}"

    def to_dict(self) -> dict[str, Any]:
        about = {"depth": self.depth, "draws": len(self.draws), **notice_fields(self.notices)}
        return {"bits": self.bits, "sd": float(self.draws.std()), "interval": list(self.interval), **about}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        bits = dict(zip(("mean", "s.d.", "low", "high"), (self.bits, self.draws.std(), *self.interval), strict=True))
        return pd.DataFrame({"unit": ["bits", "nats"], **{key: [x, x * math.log(2)] for key, x in bits.items()}})

    def chart(self) -> Chart:
        counts, edges = np.histogram(self.draws, 30)
        marks: list[Mark] = [
            Stripe("x", *self.interval),
            Bars((edges[1:] + edges[:-1]) / 2, counts, edges[1] - edges[0]),
        ]
        return Chart(marks, Axis("Entropy rate, in bits a symbol"), Axis("Draws"))


def draw_rate(trees: BayesianTrees, rng: np.random.Generator) -> float:
    """A document's start is left behind for good, so its branches play no part."""
    counts, contexts, nodes = trees.counts, list[Context](), list[int]()
    unseen_chance = math.exp(Prior.of(trees.options.beta, len(counts.alphabet)).log_split)
    pending: list[tuple[Context, int]] = [((), 0)]
    while pending:
        context, node = pending.pop()
        if len(context) < counts.max_depth and rng.random() < (
            trees.split_chance[node] if node >= 0 else unseen_chance
        ):
            children = {int(counts.symbol[child]): child for child in counts.children(node)} if node >= 0 else {}
            pending += [((symbol, *context), children.get(code, -1)) for code, symbol in enumerate(counts.alphabet)]
        else:
            contexts.append(context)
            nodes.append(node)
        if (len(contexts) + len(pending)) * len(counts.alphabet) > _MAX_CELLS:
            raise InputError("These trees are too large to solve for their entropy rates. Lower the depth.")
    seen = counts.counts(np.maximum(nodes, 0)) * (np.array(nodes) >= 0)[:, None]
    weights = np.maximum(rng.standard_gamma(seen + 0.5), 1e-300)
    laws = weights / weights.sum(axis=1, keepdims=True)
    return TreeModel(counts.alphabet, tuple(contexts), laws).entropy_rate_bits()


def prior_notices(trees: BayesianTrees) -> tuple[Notice, ...]:
    """Half a count for each symbol that never follows a context is noise that the source may not have.

    The interval's width goes as 1 / √n, so √n / 2 such counts can carry it off the true rate.
    """
    counts = trees.counts.counts(trees.ranked[0].leaves)
    if (counts == 0).sum() < math.sqrt(counts.sum()):
        return ()
    text = (
        "Many symbols never occur after some contexts. The prior still gives each a chance, so this rate is "
        "probably too high. The mixture method gives a safer figure, by cross-validation."
    )
    return (Notice("prior_raises_entropy", text),)


MAX_TREES = 1_000
LAYER = "Percentage: how probable it is that this is a context or, for a box with branches, that it is split"


@dataclass(frozen=True, eq=False, repr=False)
class BayesianTrees(Result):
    """The result of `fit_bayesian`: the posterior over all complete trees up to a depth.

    Attributes
    ----------
    log_evidence : float
        The log-probability of the scored symbols, averaged over all trees.
    posteriors : list of float
        The probabilities of the most probable trees, in order.

    Examples
    --------
    >>> vlmc.fit_bayesian(vlmc.Corpus.from_sequences(["0101"]), depth=1).model().contexts
    (('0',), ('1',))
    """

    counts: CountTree
    options: TreeOptions
    log_evidence: float  # of the scored symbols, given the others
    ranked: tuple[Ranked, ...]
    split_chance: Floats  # (n_nodes,) given that the node is in the tree
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def posteriors(self) -> list[float]:
        """Of the most probable trees, in order."""
        return [min(math.exp(tree.score - self.log_evidence), 1.0) for tree in self.ranked]

    def model(self, rank: int = 0, *, complete: bool = True) -> TreeModel:
        """Give one of the most probable trees.

        Parameters
        ----------
        rank : int, default 0
            Its place in `posteriors`.
        complete : bool, default True
            Whether to list the leaves that were never seen.

        Returns
        -------
        TreeModel
            That tree.
        """
        tree, options = self.ranked[rank], replace(self.options, complete=complete)
        facts = {"log_evidence": self.log_evidence, "posterior": self.posteriors[rank]}
        settings = {**options.settings(len(self.counts.alphabet)), **facts}
        model = model_of(self.counts, np.array(tree.leaves), tree.score, settings)
        model = with_notices(model, (*self.notices, *model.notices))
        return completed(model, self._inner(rank)) if complete else model

    def node_posterior(self, context: Context) -> tuple[float, float]:
        """Give the posterior probabilities of one node.

        Parameters
        ----------
        context : tuple of str
            The node, oldest symbol first.

        Returns
        -------
        pair of float
            The probabilities that it is a context, and that it is split.
        """
        in_tree = math.prod(self._chance(tuple(context[cut:])) for cut in range(1, len(context) + 1))
        split = self._chance(tuple(context))
        return in_tree * (1 - split), in_tree * split

    def predict(self, past: Iterable[str] = ()) -> dict[str, float]:
        """Give the probabilities of the next symbol, averaged over all trees.

        Parameters
        ----------
        past : str or list of str, optional
            The symbols so far, oldest first. A string holds symbols, or else text for the model's encoder.

        Returns
        -------
        dict
            The probability of each symbol.
        """
        alphabet, symbols = self.counts.alphabet, read_past(past, self.counts.alphabet, self.counts.encoder)
        law, left = np.zeros(len(alphabet)), 1.0
        for length in range(len(symbols) + 1):
            context = symbols[len(symbols) - length :]
            if (node := self.counts.find(context)) is None:
                break
            weights, split = self.counts.counts([node])[0] + 0.5, self._chance(context) * (length < len(symbols))
            law, left = law + left * (1 - split) * weights / weights.sum(), left * split
        return dict(zip(alphabet, (law + left / len(law)).tolist(), strict=True))

    def entropy_rate(
        self, draws: int = 1_000, *, seed: Seed = 0, executor: Executor | None = None, progress: Progress | None = None
    ) -> EntropyRate:
        """Estimate the entropy rate, with its uncertainty.

        Parameters
        ----------
        draws : int, default 1000
            How many trees to draw from the posterior.
        seed : int, default 0
            The seed of the random numbers. The same seed gives the same result.
        executor : concurrent.futures.Executor, optional
            Threads, processes or a cluster to share the work. The result is the same without it.
        progress : callable, optional
            Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

        Returns
        -------
        Result
            It has the rate in `bits` per symbol, and an `interval`.
        """
        draws = whole_number("number of draws", draws, 100, MAX_REPLICATIONS)
        rates = replicate(partial(draw_rate, self), draws, seed=seed, executor=executor, progress=progress)
        notices = (*self.notices, *prior_notices(self))
        return EntropyRate(self.counts.groups[0], self.counts.max_depth, np.array(rates), notices)

    def _chance(self, context: Context) -> float:
        if len(context) >= self.counts.max_depth or START in context:
            return 0.0
        if (node := self.counts.find(context)) is None:
            return math.exp(Prior.of(self.options.beta, len(self.counts.alphabet)).log_split)
        return float(self.split_chance[node])

    def _inner(self, rank: int) -> set[Context]:
        return {tuple(self.counts.alphabet[code] for code in node) for node in self.ranked[rank].inner}

    def summary(self) -> str:
        best, total = ("over 0.999" if p > 0.9995 else f"{p:.3g}" for p in (self.posteriors[0], sum(self.posteriors)))
        top = f", and the top {plural(len(self.ranked), 'tree')} {total} in all" if len(self.ranked) > 1 else ""
        return (
            f"The most probable tree of {self.counts.groups[0]} has posterior probability {best}{top}. "
            f"The log evidence is {self.log_evidence:,.3f}."
        )

    @property
    def report_title(self) -> str:
        return f"The most probable trees of {self.counts.groups[0]}"

    def to_dict(self) -> dict[str, Any]:
        trees = [
            {"posterior": posterior, "score": tree.score, "contexts": list(map(list, self.model(rank).contexts))}
            for rank, (tree, posterior) in enumerate(zip(self.ranked, self.posteriors, strict=True))
        ]
        about = {"alphabet": list(self.counts.alphabet), "length": self.counts.length, "depth": self.counts.max_depth}
        return {**about, "log_evidence": self.log_evidence, "trees": trees, **notice_fields(self.notices)}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        spelling, best = Spelling(self.counts.alphabet, self.counts.symbol_names), self._inner(0)

        def spelt(nodes: set[Context]) -> str:
            return listing([spelling.context(node) for node in sorted(nodes, key=context_key)])

        rows = [
            (rank + 1, posterior, len(tree.leaves), spelt(self._inner(rank) - best), spelt(best - self._inner(rank)))
            for rank, (tree, posterior) in enumerate(zip(self.ranked, self.posteriors, strict=True))
        ]
        return pd.DataFrame(rows, columns=["rank", "posterior", "contexts seen", "also splits", "does not split"])

    def diagram(self, model: TreeModel | None = None) -> TreeDiagram:
        """A tree, by default the most probable one, with each node's posterior as a layer."""
        diagram = (model or self.model(complete=False)).diagram()
        split: dict[Context, float] = {}
        shares = {}
        for node in sorted(diagram.nodes, key=len):
            in_tree = split[node[1:]] if node else 1.0
            split[node] = in_tree * self._chance(node)
            shares[node] = split[node] if diagram.children[node] else in_tree - split[node]
        return with_certainty(diagram, shares, LAYER)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)


def fit_bayesian(
    corpus: Corpus,
    depth: int | None = None,
    *,
    top: int = 5,
    beta: float | None = None,
    start: str = "drop",
    executor: Executor | None = None,
) -> BayesianTrees:
    """Work out the posterior probabilities of all trees up to a depth.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    top : int, default 5
        How many of the most probable trees to list.
    beta : float, optional
        The prior probability that a node is a leaf. It is at least 0.5, and by default 1 − 2^(1 − A) for an alphabet of
        A symbols.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.

    Returns
    -------
    BayesianTrees
        The posterior.

    Examples
    --------
    After the first symbol of 0101, the root's KT probability is 1/16, and its two children's is 3/8 × 1/2.

    >>> import math
    >>> trees = vlmc.fit_bayesian(vlmc.Corpus.from_sequences(["0101"]), depth=1)
    >>> round(math.exp(trees.log_evidence), 6), [round(posterior, 6) for posterior in trees.posteriors]
    (0.125, [0.75, 0.25])
    """
    corpus, options = as_one_corpus(corpus), TreeOptions("bct", beta=beta)
    whole_number("number of trees", top, 1, MAX_TREES)
    depth = default_depth([corpus], start=start) if depth is None else depth
    trees = bayesian_trees(count_for(corpus, depth, start, options, executor=executor), options, top)
    trees, script = replace(trees, notices=serious_notices([corpus])), "show(vlmc.fit_bayesian(corpora[0], **given))"
    return with_corpora(trees, [corpus], script, depth=depth, top=top, beta=beta, start=start)


def bayesian_trees(counts: CountTree, options: TreeOptions, top: int) -> BayesianTrees:
    """From counts that are already made, with no early stop."""
    prior = Prior.of(options.beta, len(counts.alphabet))
    terms = posterior_terms(counts, prior)
    evidence, split_chance = context_tree_weighting(counts, prior, terms.leaf)
    ranked = top_trees(counts, prior, terms, prune(counts, *terms), top)
    return BayesianTrees(counts, options, evidence, tuple(ranked), split_chance)
