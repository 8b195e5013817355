"""The Timeline page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Number, Scope, Selection, Setting, Toggle, Travel
from vlmc_core.limits import MAX_LENGTH

NONE = ""

TEXTS = shared.Shown("timeline")
VIEW = Choice(
    "timeline.view", labels={"field": "Across documents", "sequence": "Within one sequence"}, scope=Scope.CORPUS
)

BY = Name("timeline.by", scope=Scope.CORPUS)
STRATA = Name("timeline.strata", labels={NONE: "All the documents"}, scope=Scope.CORPUS)
DEPTH = shared.depth("timeline.depth")
PAD = Toggle("timeline.pad", scope=Scope.LEVEL)
SEED = shared.seed("timeline.seed", 0)
TAB = Choice(
    "timeline.tab",
    labels={"patterns": "What changes", "tree": "The tree through time", "all": "All patterns", "periods": "Periods"},
)
PATTERN = Name("timeline.pattern")
STOP = Number("timeline.stop", 0, low=0, high=1_000, scope=Scope.LEVEL)
SELECTED = Selection("timeline.selected")
PERIOD = Setting[list[float]](  # its first and last time, for each of the two
    "timeline.period.#",
    check=lambda value: isinstance(value, list) and len(value) == 2 and {*map(type, value)} <= {int, float},
    link=Travel.WITH_EXAMPLE,
    scope=Scope.CORPUS,
)

DOCUMENT = Name("timeline.changes.document", labels={shared.ALL: "All, one after another"}, scope=Scope.CORPUS)
CHANGES_DEPTH = shared.depth("timeline.changes.depth")
MOST = Number("timeline.changes.most", 5, low=1, high=50, scope=Scope.LEVEL)
POSITION = Number("timeline.changes.position", low=0, high=MAX_LENGTH, scope=Scope.LEVEL)  # from 0
CHANGES_SELECTED = Selection("timeline.changes.selected")
