"""The Similarity page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Number, Scope, Setting, Travel
from vlmc_core.design.design import DOCUMENT
from vlmc_core.similarity import result

FIELD = "field:"  # before the name of a field
EACH_CORPUS = "corpus"

TEXTS = shared.Shown("similarity")
BY = Name("similarity.by", labels={EACH_CORPUS: "Corpus", DOCUMENT: "Document"}, scope=Scope.CORPUS)
COLOUR = Name("similarity.colour", labels={shared.UNCHOSEN: "Group at the cut"}, scope=Scope.CORPUS)
DEPTH = Number("similarity.depth", result.DEPTH, low=0, high=result.MAX_DEPTH, scope=Scope.LEVEL)
RESAMPLES = Choice(
    "similarity.resamples", result.RESAMPLES, labels={n: f"{n:,}" for n in (100, result.RESAMPLES, 1_000)}
)
SEED = shared.seed("similarity.seed", 0)


def _on_a_tree(key: str) -> Setting[list[float]]:
    """A checksum of the dendrogram, and a number that means something only on that one."""
    return Setting(
        key,
        check=lambda value: isinstance(value, list) and len(value) == 2 and {*map(type, value)} <= {int, float},
        link=Travel.ALWAYS,
        scope=Scope.LEVEL,
    )


CUT = _on_a_tree("similarity.cut")
NODE = _on_a_tree("similarity.node")
SIDES = Choice("similarity.sides", labels={"rest": "Against the rest", "within": "Its two sides"})
TAB = Choice(
    "similarity.tab",
    labels={
        "branch": "What sets it apart",
        "distances": "Distances",
        "groups": "Groups and neighbours",
        "branches": "Branches",
    },
)
