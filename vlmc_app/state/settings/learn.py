"""The Learn page's settings. A slider's stops are its lesson's, so that only that lesson's libraries are imported."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Number, Selection, Setting, Text, Travel


def _seed(lesson: str, default: int = 1) -> Number[int]:
    return shared.seed(f"learn.{lesson}.seed", default, 999_999)


def _length(lesson: str, default: int) -> Number[int]:
    return Number(f"learn.{lesson}.n", default, low=1, high=100_000)


LESSON = Choice(
    "learn.lesson",
    labels={
        "games": "Games",
        "context": "Contexts",
        "length": "Variable length",
        "pruning": "Pruning",
        "joint": "Two corpora",
        "groups": "Groups",
        "synonyms": "Similar pasts",
        "past": "Infinite past",
        "change": "Change",
    },
)
PART = Number("learn.*.part", 1, low=1, high=9)  # of each lesson
# A link tells whether the picture on screen is shown, and never what its sender predicted in any lesson.
SHOWN = Text("learn.shown", longest=40, link=Travel.ALWAYS)  # a lesson and its part, such as "pruning-2"
GUESS = Setting[list[str]]("learn.*.guess", check=lambda guess: isinstance(guess, list) and len(guess) == 2)

CONTEXT_STEP = Number("learn.context.step", 1, low=1, high=40)
CONTEXT_SEED = _seed("context")
CONTEXT_SELECTED = Selection("learn.context.selected")

LENGTH_ORDER = Number("learn.length.order", 2, low=0, high=100)
LENGTH_N = _length("length", 500)
LENGTH_SEED = _seed("length")

PRUNING_PENALTY = Number("learn.pruning.penalty", 0.5, low=0.05, high=4.0)
PRUNING_STEP = Number("learn.pruning.step", 0, low=0, high=1_000)
PRUNING_SEED = _seed("pruning")
PRUNING_SELECTED = Selection("learn.pruning.selected")

GROWTH_N = _length("growth", 50)
GROWTH_PERCENT = Number("learn.growth.after-#", low=5, high=95)  # the chance of a 1, after each context
GROWTH_SEED = _seed("growth")
GROWTH_SELECTED = Selection("learn.growth.selected")

SHARING_GAP = Number("learn.sharing.gap", 0.0, low=0.0, high=1.0)
SHARING_SEED = _seed("sharing")
SHARING_SELECTED = Selection("learn.sharing.selected")

HALVES_SPREAD = Number("learn.halves.spread", 0.1, low=0.0, high=1.0)
HALVES_SEED = _seed("halves")

PARTIES_HABITS = Number("learn.parties.habits", 0.1, low=0.0, high=1.0)
PARTIES_SEED = _seed("parties")

GROUPS_COUNT = Number("learn.groups.count", 35, low=1, high=50)
GROUPS_N = _length("groups", 150)
GROUPS_SEED = _seed("groups")
GROUPS_SELECTED = Selection("learn.groups.#.selected")  # in each of its trees

SYNONYMS_N = _length("synonyms", 9_000)
SYNONYMS_MERGES = Number("learn.synonyms.merges", 0, low=0, high=1_000)
SYNONYMS_SEED = _seed("synonyms")
SYNONYMS_SELECTED = Selection("learn.synonyms.selected")

PAST_EPSILON = Number("learn.past.epsilon", 0.2, low=0.0, high=1.0)
PAST_SEED = _seed("past", 6)
PAST_FRAME = shared.frame("learn.past.frame")

CHANGE_CUT = Number("learn.change.cut", 1825, low=1800, high=1900)
CHANGE_DRIFT = Number("learn.change.drift", 15, low=0, high=100)
CHANGE_STEP = Number("learn.change.step", 0, low=0, high=100)
CHANGE_SEED = _seed("change")
