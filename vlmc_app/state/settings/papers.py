"""The Papers page's settings."""

from vlmc_app.state.declaring import shared
from vlmc_app.state.declaring.kinds import Choice, Name, Scope, Toggle, Travel

STUDY = Name("papers.study", link=Travel.ALWAYS, scope=Scope.PAGE)  # one of `vlmc_core.papers.STUDIES`
SIZE = Choice("papers.size", labels={"quick": "Quick", "full": "Full"})
SEED = shared.seed("papers.seed", 1)
CORPUS = Name(
    "papers.#.corpus", labels={shared.UNCHOSEN: "(choose)"}, names_corpora=True, picker=True, scope=Scope.PAGE
)  # from 1

TAB = Choice(
    "papers.tab",
    labels={"numbers": "Numbers", "notes": "What reproduces, and what does not", "commands": "Run it yourself"},
)
DIFFERING = Toggle("papers.differing")
