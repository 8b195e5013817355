"""The Compare page's settings."""

from typing import Any

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import (
    Choice,
    Name,
    Names,
    Number,
    Scope,
    Section,
    Selection,
    Setting,
    Toggle,
    Travel,
)
from vlmc_core.comparison import permutation
from vlmc_core.design.subsets import is_where


class Clicked(Section):
    """A context, and its passages."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.selected = Selection(f"{key}.selected")
        self.passages = shared.Passages(f"{key}.lines")


OVERLAID, SIDE_BY_SIDE, SEPARATE = "overlaid", "side-by-side", "separate"
BY_TEST, BY_FIT = "test", "fit"


def _is_selection(value: Any) -> bool:
    match value:
        case {"label": str(), "chosen_by": str() | None, "groups": dict(groups)}:
            return all(map(is_where, groups.values()))
    return False


TEXTS = shared.Grouped("compare")
SELECTED = "(selection)"  # in the place of a field
SELECTION = Setting[dict[str, Any]](
    "compare.selection", check=_is_selection, link=Travel.WITH_EXAMPLE, scope=Scope.CORPUS
)
"""What another page sent: a label, what in the data chose the groups if anything did, and each group's filter."""

METHOD = Choice("compare.method", labels={"bic": "BIC", "sparse": "Sparse"}, scope=Scope.LEVEL)
PENALTY = shared.penalties("compare.penalty")
SLOPE = Toggle("compare.slope")
DEPTH = shared.depth("compare.depth")
PAD = Toggle("compare.pad", scope=Scope.LEVEL)
VIEW = Choice(
    "compare.view",
    labels={OVERLAID: "One overlaid tree", SIDE_BY_SIDE: "Side by side", SEPARATE: "Joint and separate fits"},
    scope=Scope.CORPUS,
)
READING = Choice("compare.reading", BY_TEST, labels={BY_TEST: "What the test confirms", BY_FIT: "Joint fit"})
STABILITY = Toggle("compare.stability")
STRATA = Name("compare.strata", "", labels={"": "All the documents"}, scope=Scope.FIELD)
BLOCKS = Toggle("compare.blocks", scope=Scope.FIELD)
PERMUTATIONS = Choice(
    "compare.permutations",
    permutation.PERMUTATIONS,
    labels={count: f"{count:,}" for count in (199, permutation.PERMUTATIONS, 9_999, 99_999)},
)
SEED = shared.seed("compare.seed", 0)
TREE = Clicked("compare")

TAB = Choice(
    "compare.tab",
    labels={
        "differences": "Differences",
        "distances": "Distances and map",
        "path": "Penalty path",
        "halves": "Sanity check",
        "contexts": "All contexts",
        "report": "Report",
    },
)
DIFFERENCE = Names("compare.difference", link=Travel.NEVER)  # its context, and then its next symbol
DIFFERENCE_PASSAGES = shared.Passages("compare.difference.lines")
HALVED = Name("compare.halves.corpus")
SPLIT = Number("compare.halves.split", 1, low=1, high=1_000_000)
HALVES = Clicked("compare.halves")
CONTEXTS = Clicked("compare.contexts")
