"""What a greater depth than the default would find, for any search."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_for_length, depth_scoring_half
from vlmc_core.errors import InputError
from vlmc_core.search.advice import depth_warning
from vlmc_core.wording import plural

_MOST_NODES = 3_000_000  # that a look may have to count, at worst
_MOST_STEPS = 100_000_000  # symbols × depth


class Look(NamedTuple):
    depth: int  # the default
    reached: int  # how deep the look went
    needed: int  # the longest context that it found
    notes: tuple[str, ...]

    def added_to(self, warnings: Sequence[str]) -> tuple[str, ...]:
        """What the look found replaces the guess that a greater depth may find more."""
        answered = self.reached > self.depth
        return (*(each for each in warnings if not (answered and each == depth_warning(self.depth))), *self.notes)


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
        note = (
            f"The depth was lowered to {depth}, as the documents are short. "
            "Pad the start of each document to look for longer contexts."
        )
        return Look(depth, depth, depth, (note,) * lowered)
    while wanted > depth and (
        length * wanted > _MOST_STEPS
        if stops_early
        else sum(min(n_symbols**level, length) for level in range(wanted + 1)) > _MOST_NODES
    ):
        wanted -= 1
    try:
        lengths = lengths_at(wanted) if wanted > depth else []
    except InputError:  # past a limit of size
        lengths = []
    if not lengths:
        note = f"Contexts longer than {depth} were not looked for, as that would be slow. Give a depth to look further."
        return Look(depth, depth, depth, (note,))
    if (needed := max(lengths)) <= depth:
        return Look(depth, wanted, needed, ())
    note = (
        f"The default depth of {depth} hides longer contexts. At depth {wanted} the {tree} has "
        f"{plural(len(lengths), 'context')}, {sum(own > depth for own in lengths):,} of them longer than {depth}. "
        f"Give a depth of {needed} to see them."
    )
    return Look(depth, wanted, needed, (note,))
