"""The examples that open in one click."""

from collections.abc import Callable
from typing import NamedTuple

from vlmc_app.cache import cached
from vlmc_app.workspace import Workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.experiments.joint_sources import simulated_pair


class Example(NamedTuple):
    title: str
    about: str
    make: Callable[[], list[Corpus]]
    page: str


EXAMPLES = {
    "simulated-pair": Example(
        "Two simulated sources",
        "Simulated from Section 5.1 of the joint-tree paper. The sources share two contexts and differ at a third.",
        simulated_pair,
        "compare",
    ),
}


def open_example(workspace: Workspace, name: str) -> None:
    workspace.focus([workspace.add(corpus) for corpus in cached(EXAMPLES[name].make)])
