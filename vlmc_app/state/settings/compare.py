"""The Compare page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Names, Number, Section, Selection, Toggle, Travel
from vlmc_core.comparison import permutation
from vlmc_core.design.design import AUTO, DOCUMENT


class Clicked(Section):
    """A context, and its passages."""

    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.selected = Selection(f"{key}.selected")
        self.passages = shared.Passages(f"{key}.lines")


OVERLAID, SIDE_BY_SIDE, SEPARATE = "overlaid", "side-by-side", "separate"
BY_TEST, BY_FIT = "test", "fit"

CORPORA = shared.corpora_picker("compare.corpora")
METHOD = Choice("compare.method", labels={"bic": "BIC", "sparse": "Sparse"}, reset_by_example=True)
PENALTY = shared.penalties("compare.penalty")
SLOPE = Toggle("compare.slope")
DEPTH = shared.depth("compare.depth")
PAD = Toggle("compare.pad")
VIEW = Choice(
    "compare.view",
    labels={OVERLAID: "One overlaid tree", SIDE_BY_SIDE: "Side by side", SEPARATE: "Joint and separate fits"},
    reset_by_example=True,
)
READING = Choice("compare.reading", BY_TEST, labels={BY_TEST: "What the test confirms", BY_FIT: "Joint fit"})
STABILITY = Toggle("compare.stability")
UNIT = Name("compare.unit", AUTO, labels={AUTO: "Found automatically", DOCUMENT: "Each document"})
STRATA = Name("compare.strata", "", labels={"": "All the documents"})
BLOCKS = Toggle("compare.blocks")
DESIGNED_FOR = Names("compare.designed_for", names_corpora=True)  # the corpora that those three were chosen for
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
HALVED = shared.corpus_picker("compare.halves.corpus")
SPLIT = Number("compare.halves.split", 1, low=1, high=1_000_000)
HALVES = Clicked("compare.halves")
CONTEXTS = Clicked("compare.contexts")
