"""The Similarity page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Number, Setting, Travel
from vlmc_core.design.design import DOCUMENT
from vlmc_core.similarity import result

FIELD = "field:"  # before the name of a field
EACH_CORPUS = "corpus"

CORPORA = shared.corpora_picker("similarity.corpora")
BY = Name("similarity.by", labels={EACH_CORPUS: "Corpus", DOCUMENT: "Document"}, reset_by_example=True)
JUDGE_BY = shared.judge_by("similarity.judge-by")
COLOUR = Name("similarity.colour", labels={shared.UNCHOSEN: "Group at the cut"}, reset_by_example=True)
UNIT = Name(
    "similarity.unit", labels={shared.UNCHOSEN: "Look for one", DOCUMENT: "Each document"}, reset_by_example=True
)
DEPTH = Number("similarity.depth", result.DEPTH, low=0, high=result.MAX_DEPTH, reset_by_example=True)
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
