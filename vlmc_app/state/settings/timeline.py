"""The Timeline page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Number, Selection, Setting, Toggle, Travel
from vlmc_core.limits import MAX_LENGTH

AUTO, NONE = "auto", ""

CORPUS = shared.corpus_picker("timeline.corpus")
VIEW = Choice(
    "timeline.view", labels={"field": "Over a field", "sequence": "Within one sequence"}, reset_by_example=True
)

BY = Name("timeline.by", reset_by_example=True)
UNIT = Name("timeline.unit", labels={AUTO: "Find it for me", "document": "Each document"}, reset_by_example=True)
STRATA = Name("timeline.strata", labels={NONE: "All the documents"}, reset_by_example=True)
DEPTH = shared.depth("timeline.depth")
PAD = Toggle("timeline.pad", reset_by_example=True)
SEED = shared.seed("timeline.seed", 0)
TAB = Choice(
    "timeline.tab",
    labels={"patterns": "What changes", "tree": "The tree through time", "all": "All patterns", "periods": "Periods"},
)
PATTERN = Name("timeline.pattern", reset_by_example=True)
STOP = Number("timeline.stop", 0, low=0, high=1_000, reset_by_example=True)
SELECTED = Selection("timeline.selected")
PERIOD = Setting[list[float]](  # its first and last time, for each of the two
    "timeline.period.#",
    check=lambda value: isinstance(value, list) and len(value) == 2 and {*map(type, value)} <= {int, float},
    link=Travel.WITH_EXAMPLE,
    reset_by_example=True,
)

DOCUMENT = Name("timeline.changes.document", labels={shared.ALL: "All, one after another"}, reset_by_example=True)
CHANGES_DEPTH = shared.depth("timeline.changes.depth")
MOST = Number("timeline.changes.most", 5, low=1, high=50, reset_by_example=True)
POSITION = Number("timeline.changes.position", low=0, high=MAX_LENGTH, reset_by_example=True)  # from 0
CHANGES_SELECTED = Selection("timeline.changes.selected")
