"""Notices that any estimator can give, and a look past the default depth, so that it hides no context silently."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_for_length, depth_scoring_half
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError
from vlmc_core.notices import DEPTH_BOUND, Notice
from vlmc_core.wording import plural

HIDDEN_CONTEXTS = "depth_hides_contexts"

_MAX_NODES = 3_000_000  # that a look may have to count, at worst
_MAX_STEPS = 100_000_000  # symbols × depth


def fit_notices(tree: CountTree, contexts: Iterable[Context]) -> list[Notice]:
    notices = []
    if len(tree.alphabet) == 1:
        text = "There is only one symbol, so there is nothing to predict. Check how the file was read."
        notices.append(Notice("one_symbol", text))
    if tree.max_depth > 0 and any(len(context) == tree.max_depth for context in contexts):
        notices.append(depth_notice(tree.max_depth))
    dropped = tree.length - int(tree.total[0])
    if dropped > tree.length / 10:
        text = (
            f"{dropped / tree.length:.0%} of the symbols are not scored, as they come too early in a document to have "
            "a full past. Lower the depth, or pad the start of each document."
        )
        notices.append(Notice("symbols_not_scored", text))
    return notices


def depth_notice(depth: int) -> Notice:
    return Notice(
        DEPTH_BOUND, f"Some contexts are as long as the depth of {depth} allows. A greater depth may find longer ones."
    )


def without_depth_notice(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(notice for notice in notices if notice.code != DEPTH_BOUND)


class Look(NamedTuple):
    depth: int  # the default
    reached: int  # how deep the look went
    needed: int  # the longest context that it found
    notices: tuple[Notice, ...]

    def added_to(self, notices: Sequence[Notice]) -> tuple[Notice, ...]:
        """What the look found replaces the guess that a greater depth may find more."""
        return (*(without_depth_notice(notices) if self.reached > self.depth else notices), *self.notices)


def look_deeper(
    corpora: Sequence[Corpus],
    depth: int,
    start: str,
    lengths_at: Callable[[int], Sequence[int]],
    *,
    stops_early: bool,
    tree: str = "tree",
) -> Look:
    """`lengths_at` fits at a depth, and gives each context's length. Counts that stop early need no bound on nodes."""
    length, n_symbols = sum(map(len, corpora)), len(set().union(*(corpus.alphabet for corpus in corpora)))
    wanted = 2 * depth + 2 if start == "pad" else depth_scoring_half(corpora, 2 * depth + 2)
    if wanted <= depth:
        lowered = depth < depth_for_length(length)
        text = (
            f"The depth was lowered to {depth}, as the documents are short. "
            "Pad the start of each document to look for longer contexts."
        )
        return Look(depth, depth, depth, (Notice("depth_lowered", text),) * lowered)
    while wanted > depth and (
        length * wanted > _MAX_STEPS
        if stops_early
        else sum(min(n_symbols**level, length) for level in range(wanted + 1)) > _MAX_NODES
    ):
        wanted -= 1
    try:
        lengths = lengths_at(wanted) if wanted > depth else []
    except InputError:  # past a limit of size
        lengths = []
    if not lengths:
        text = f"Contexts longer than {depth} were not looked for, as that would be slow. Give a depth to look further."
        return Look(depth, depth, depth, (Notice("depth_not_searched", text),))
    if (needed := max(lengths)) <= depth:
        return Look(depth, wanted, needed, ())
    text = (
        f"The default depth of {depth} hides longer contexts. At depth {wanted} the {tree} has "
        f"{plural(len(lengths), 'context')}, {sum(own > depth for own in lengths):,} of them longer than {depth}. "
        f"Give a depth of {needed} to see them."
    )
    return Look(depth, wanted, needed, (Notice(HIDDEN_CONTEXTS, text),))
