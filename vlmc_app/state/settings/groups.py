"""The Groups page's settings, for each of its views."""

import math
from typing import Any

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import (
    Choice,
    Name,
    Number,
    Scope,
    Section,
    Selection,
    Setting,
    Text,
    Toggle,
    Travel,
)
from vlmc_core.group.actions import ACTION_RULE
from vlmc_core.group.rule import LEAST_SLACK, MAX_SCALE, MAX_SLACK, METRICS, GroupRule
from vlmc_core.limits import MAX_LENGTH

FIELD = "field:"  # in a grouping, before the name of a metadata field
HALVES = "(halves)"  # in the place of a field
GROUPINGS = {"corpus": "The whole side", "halves": "Each half of a side", "document": "Each document"}
SIMULATED, LOGGED, OWN = "simulated", "log", "groups"
_RADII = {"1": "Definition 1", "2": "Definition 2", "variance": "Section 8.3 (by variance)"}


def as_norm(text: str) -> float:
    try:
        return float(text.replace("∞", "inf"))
    except ValueError:
        return math.nan


def _norm(key: str, default: float) -> Text:
    return Text(key, f"{default:g}", longest=12, check=lambda text: as_norm(text) >= 1, link=Travel.ALWAYS)


def _is_log(value: Any) -> bool:
    return isinstance(value, dict) and all(isinstance(value.get(part), str) for part in ("name", "text"))


class Rule(Section):
    def __init__(self, key: str, usual: GroupRule) -> None:
        super().__init__(key)
        self.radius = Choice(f"{key}.radius", usual.radius, labels=_RADII)
        self.metric = Choice(f"{key}.metric", usual.metric, labels={metric: metric for metric in METRICS})
        self.distance_norm = _norm(f"{key}.F", usual.distance_norm)
        self.radius_norm = _norm(f"{key}.r", usual.radius_norm)
        self.slack = Number(f"{key}.slack", usual.slack, low=LEAST_SLACK, high=MAX_SLACK)
        self.delta = Number(f"{key}.delta", usual.delta, low=1e-9, high=0.999)


class Fitting(Section):
    """What each source of data has for itself. Simulated data and a log are no corpus, so theirs belong to the page."""

    def __init__(self, key: str, scope: Scope = Scope.LEVEL) -> None:
        super().__init__(key)
        self.depth = shared.depth(f"{key}.depth", scope)
        self.scale = Number(f"{key}.scale", low=0.0, high=MAX_SCALE, scope=scope)


class Agents(Fitting):
    def __init__(self, key: str, scope: Scope = Scope.LEVEL) -> None:
        super().__init__(key, scope)
        self.option = Name(f"{key}.option", scope=scope)
        self.past = Text(f"{key}.past", longest=200, scope=scope)
        self.other = Text(f"{key}.other", longest=200, scope=scope)


class Actions(Fitting):
    def __init__(self, key: str, scope: Scope = Scope.LEVEL) -> None:
        super().__init__(key, scope)
        # A state, an action and a payoff, for each edit.
        self.payoffs = Setting[list[Any]](f"{key}.payoffs", check=lambda edits: isinstance(edits, list), scope=scope)


VIEW = Choice(
    "groups.view",
    labels={"shared": "Shared tree", "pair": "Two trees", "choice": "Dynamic choice", "policy": "Dynamic programming"},
)
TEXTS = shared.Grouped("groups")
MIN_LENGTH = Number("groups.min_length", 0, low=0, high=MAX_LENGTH, scope=Scope.LEVEL)
RULE = Rule("groups", GroupRule())
SHARED = Fitting("groups")
SELECTED = Selection("groups.selected")
TAB = Choice(
    "groups.tab",
    labels={
        "passages": "Passages",
        "findings": "Findings and report",
        "node": "This node in numbers",
        "likeness": "Which groups are alike?",
        "benefit": "Does grouping help?",
        "nodes": "All nodes",
        "use": "Predict, score, simulate",
    },
)
PASSAGES = shared.Passages("groups.concordance")
GROUP = Name("groups.group")
USE = shared.ModelUse("groups.use")

PAIR_TEXTS = shared.Grouped("groups.pair")
PAIR_BY = Name("groups.pair.by", labels=GROUPINGS, scope=Scope.CORPUS)
PAIR = Fitting("groups.pair")
PAIR_SELECTED = Selection("groups.pair.selected")
PAIR_TAB = Choice("groups.pair.tab", labels={"nodes": "All nodes", "passages": "Passages"})
PAIR_PASSAGES = shared.Passages("groups.pair.concordance")

CHOICE_SOURCE = Choice("groups.choice.source", labels={SIMULATED: "Simulated shoppers", OWN: "My groups, as agents"})
CHOICE_RULE = Rule("groups.choice", GroupRule())
SIMULATED_AGENTS = Agents("groups.choice.example", Scope.PAGE)
OWN_AGENTS = Agents("groups.choice")
CHOICE_SELECTED = Selection("groups.choice.tree.selected")

POLICY_SOURCE = Choice(
    "groups.policy.source",
    labels={SIMULATED: "A simulated machine", LOGGED: "My log of actions", OWN: "My groups, as actions"},
)
POLICY_RULE = Rule("groups.policy", ACTION_RULE)
DISCOUNT = Number("groups.policy.discount", 0.9, low=0.0, high=0.99)
CERTAINTY = Toggle("groups.policy.certainty")
SIMULATED_ACTIONS = Actions("groups.policy.example", Scope.PAGE)
LOGGED_ACTIONS = Actions("groups.policy.logged", Scope.PAGE)
OWN_ACTIONS = Actions("groups.policy.grouped")
POLICY_SELECTED = Selection("groups.policy.tree.selected")
LOG = Setting[dict[str, str]]("groups.policy.log", check=_is_log)
STATE_COLUMN = Name("groups.policy.states", link=Travel.NEVER, scope=Scope.PAGE)
ACTION_COLUMN = Name("groups.policy.actions", link=Travel.NEVER, scope=Scope.PAGE)
EPISODE_COLUMN = Name(
    "groups.policy.episodes", labels={shared.UNCHOSEN: "One run"}, link=Travel.NEVER, scope=Scope.PAGE
)
