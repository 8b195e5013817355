"""The Tree page's settings."""

from typing import Any

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Names, Number, Scope, Selection, Setting, Text, Toggle
from vlmc_core.single.options import METHOD_NAMES

GRAPH, ICICLE, SUNBURST = "graph", "icicle", "sunburst"
MIXTURE = "mixture"
USUAL = 0.0  # on the dials, whose own values are all positive
MODEL_PREFIX = "Model: "  # in MODEL, before the name of a model

TEXTS = shared.Shown("tree")
MODEL = shared.other_than_corpus("tree.corpus")
METHOD = Choice("tree.method", labels={**METHOD_NAMES, MIXTURE: "Mixture"})
PENALTY = shared.penalties("tree.penalty")
FREQUENT = Number("tree.frequent", USUAL, low=0.0, high=1.0)
SIGNIFICANCE = Number("tree.significance", USUAL, low=0.0, high=1.0)
BETA = Number("tree.beta", USUAL, low=0.0, high=1.0)
DEPTH = shared.depth("tree.depth")
PAD = Toggle("tree.pad")
COMPLETE = Toggle("tree.complete")
MIN_COUNT = Number("tree.min-count", 1, low=1, high=10**9)
VIEW = Choice("tree.view", labels={GRAPH: "Graph", ICICLE: "Icicle", SUNBURST: "Sunburst"}, scope=Scope.CORPUS)
SELECTED = Selection("tree.selected")

TAB = Choice(
    "tree.tab",
    labels={
        "contexts": "Contexts",
        "passages": "Passages",
        "findings": "Findings and report",
        "choose": "Choose a tree",
        "chains": "Fixed-order chains",
        "bootstrap": "Bootstrap",
        "growth": "Growth",
        "covariates": "Covariates, weights",
        "use": "Predict, score, simulate",
        "models": "Your models",
    },
)
PASSAGES = shared.Passages("tree.concordance")
PASSAGE = Number("tree.passage", 0, low=0, high=10**9, scope=Scope.LEVEL)
TOP = Number("tree.top", 5, low=1, high=100)
RANK = Number("tree.rank", low=1, high=TOP.high)
RANKED_SELECTED = Selection("tree.ranked.selected")
RESAMPLES = Choice("tree.resamples", 200, labels={count: str(count) for count in (100, 200, 500, 1_000)})
BOOTSTRAP_SELECTED = Selection("tree.bootstrap.selected")
EXTRA = Choice("tree.extra", labels={"covariates": "Covariates", "weights": "Weights"})
WEIGHT = Name("tree.weight", scope=Scope.CORPUS)
WEIGHTED_SELECTED = Selection("tree.weight.selected")
COVARIATES = Names("tree.covariates", scope=Scope.CORPUS)
COVARIATE_LEVEL = Choice("tree.covariates.level", "bic", labels={"bic": "Chosen by BIC", "0.05": "5%", "0.01": "1%"})
COVARIATE_SELECTED = Selection("tree.covariates.selected")
GROWING = Toggle("tree.growing")
USE = shared.ModelUse("tree.use")
DRAFT = Setting[list[Any]]("tree.draft")  # the alphabet, and a row for each context
DRAFT_NAME = Text("tree.draft.name", "My model", longest=200)
