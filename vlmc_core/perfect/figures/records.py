"""The JSON that the animation's player reads. The keys are spelt as its scripts spell them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

Places = TypedDict(
    "Places",
    {"earliest": int, "from": int, "distance": int | None, "needs": int | None, "attempt": int},
    total=False,
)


class Frame(Places):
    kind: str
    time: int
    heading: str
    text: str


class Node(TypedDict):
    code: int | None
    children: list[Node]
    more: bool  # it has children that are not shown


class Site(TypedDict):
    code: int
    spontaneous: bool
    needs: int
    fails: list[int]  # this, `drawn` and `known` are numbers of frames
    drawn: NotRequired[int]
    known: NotRequired[int]
    case: NotRequired[int | None]


class Blocks(TypedDict):
    hidden: Sequence[int]
    visible: Sequence[int]


class Lane(TypedDict):
    label: str
    context: Sequence[int]
    bounds: list[float] | None


class Attempt(TypedDict):
    start: int
    columns: list[list[tuple[int, int, int, int]]]


class Symbol(TypedDict):
    label: str
    fill: str
    ink: str


class Setting(TypedDict):
    """What the stories of both algorithms have."""

    first: int
    last: int
    theta: int
    earliest: int
    uniforms: list[float]
    symbols: list[Symbol]
    colors: dict[str, str]
    font: str


class UnboundedStory(Setting):
    kind: Literal["unbounded"]
    frames: list[Frame]
    sites: list[Site]
    reference: int
    order: Sequence[int]
    spontaneous: list[float]
    bounds: dict[str, list[float]]  # by case of the rule
    laws: dict[str, Sequence[float]]
    blocks: Blocks | None
    tree: Node


class FiniteStory(Setting):
    kind: Literal["finite"]
    frames: list[Frame]
    solved: bool
    mostBars: int
    lanes: list[Lane]
    attempts: list[Attempt]
    tree: Node
