"""What to draw for a tree of any kind, and how a reader finds a node in it. `tree_graph` draws it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context, Spelling, natural_key
from vlmc_core.drawing import palette
from vlmc_core.drawing.folding import Importance, importance
from vlmc_core.drawing.node_boxes import Column


@dataclass(frozen=True)
class NodeStyle:
    """A node's box. One with a label gets a line in the legend."""

    label: str = ""
    color: str = palette.LINE
    opacity: float = 0.0  # of the fill
    border: str = "solid"  # or "dashed", "dotted"
    width: float = 1.0
    mark: str = ""  # a sign before the context, which repeats what the colour says
    urgent: bool = False  # folding keeps such nodes in view first


@dataclass(frozen=True, eq=False)
class LawBar:
    probabilities: Floats
    count: int | None = None
    corpora: tuple[int, ...] = ()  # whose law it is, as indices into the diagram's corpora


@dataclass(frozen=True, eq=False)
class DiagramNode:
    bars: tuple[LawBar, ...] = ()  # an inner node usually has none
    style: NodeStyle = NodeStyle()
    note: str = ""  # a few characters after the context, such as "92%"


@dataclass(frozen=True, eq=False)
class TreeDiagram:
    alphabet: tuple[str, ...]
    nodes: Mapping[Context, DiagramNode]  # holds the suffixes of each of its contexts
    symbol_weights: Floats  # (n_symbols,) the most frequent symbols get colours
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    corpora: tuple[str, ...] = ()
    color_indices: tuple[int, ...] = ()  # each corpus's place in the palette; by default, its index
    path: Context | None = None  # a node whose path from the root is lit
    captions: tuple[str, ...] = ()  # what the layers mean, for the legend
    title: str = ""
    featured: tuple[Context, ...] = ()  # what the finding is about, which folding shows before all else

    @cached_property
    def spelling(self) -> Spelling:
        return Spelling(self.alphabet, self.symbol_names)

    @cached_property
    def symbol_colors(self) -> dict[int, str]:
        return palette.symbol_colors(self.symbol_weights)

    @cached_property
    def children(self) -> dict[Context, list[Context]]:
        children: dict[Context, list[Context]] = {context: [] for context in self.nodes}
        for context in sorted(filter(None, self.nodes), key=lambda context: natural_key(context[0])):
            children[context[1:]].append(context)
        return children

    @cached_property
    def importance(self) -> dict[Context, Importance]:
        return importance(self)

    @cached_property
    def boxes(self) -> dict[Context, tuple[Column, float]]:
        """Filled by `box_of`, as folding and placing ask for each many times."""
        return {}

    def corpus_style(self, corpus: int) -> palette.CorpusStyle:
        return palette.corpus_style(self.color_indices[corpus] if self.color_indices else corpus)

    def is_lit(self, context: Context) -> bool:
        return self.path is not None and self.path[len(self.path) - len(context) :] == context

    def with_path(self, context: Context | None) -> TreeDiagram:
        return replace(self, path=context)

    def with_title(self, title: str) -> TreeDiagram:
        return replace(self, title=title)

    def with_styles(self, styles: Mapping[Context, NodeStyle]) -> TreeDiagram:
        return replace(
            self, nodes={c: replace(n, style=styles[c]) if c in styles else n for c, n in self.nodes.items()}
        )

    def with_notes(self, notes: Mapping[Context, str], caption: str) -> TreeDiagram:
        nodes = {c: replace(n, note=notes[c]) if c in notes else n for c, n in self.nodes.items()}
        return replace(self, nodes=nodes, captions=(*self.captions, caption))

    def draw(self, format: str = "svg") -> bytes:
        """With its legend, and folded if it is too large for a page."""
        from vlmc_core.drawing.tree_graph import draw_tree

        return draw_tree(self, format)


def envelope(diagrams: Sequence[TreeDiagram]) -> TreeDiagram:
    """Every node of these trees, each as large as it ever is. Its layout has room for any of them."""
    nodes: dict[Context, DiagramNode] = {}
    for diagram in diagrams:
        for context, node in diagram.nodes.items():
            old = nodes.setdefault(context, node)
            style = NodeStyle(mark=old.style.mark or node.style.mark, urgent=old.style.urgent or node.style.urgent)
            bars = max(old.bars, node.bars, key=lambda bars: (len(bars), sum(bar.count or 0 for bar in bars)))
            nodes[context] = DiagramNode(bars, style, max(old.note, node.note, key=len))
    return replace(diagrams[0], nodes=nodes)


_LIKELY = NodeStyle("50 to 90%", palette.SPECIFIC, 0.16, border="dashed", width=1.6)
_UNLIKELY = NodeStyle("under 50%", palette.SPECIFIC, 0.36, border="dotted", width=1.6)


def with_certainty(diagram: TreeDiagram, shares: Mapping[Context, float], caption: str) -> TreeDiagram:
    styles = {context: _UNLIKELY if share < 0.5 else _LIKELY for context, share in shares.items() if share < 0.9}
    # The space keeps the figure apart from a context of digits.
    return diagram.with_styles(styles).with_notes({c: f"\u2002{share:.0%}" for c, share in shares.items()}, caption)


# Finds the node that a reader asks for.


def find_context(diagram: TreeDiagram, text: str) -> Context | None:
    """The node that is written so. Else the most frequent that holds the text, or the longest that ends it."""
    contexts = sorted(filter(None, diagram.nodes), key=lambda context: diagram.importance[context].rarity)
    spelling = diagram.spelling
    written = {context: spelling.context(context) for context in contexts}
    # Letters may be typed with their spaces, and words without the signs between them.
    typed = {context: (" " if spelling.joiner else "").join(context).casefold() for context in contexts}
    wanted = (" ".join(text.split()) if spelling.joiner else text).casefold()
    if not wanted:
        return None
    tests = (
        lambda context: written[context] == text,
        lambda context: wanted in (typed[context], written[context].casefold()),
        lambda context: wanted.replace(" ", "") == typed[context],
        lambda context: wanted in typed[context],
        lambda context: bool(spelling.names) and wanted in spelling.in_words(context).casefold(),
    )
    for test in tests:
        if (found := next(filter(test, contexts), None)) is not None:
            return found
    apart = " " if spelling.joiner else ""
    return max((c for c in contexts if wanted.endswith(apart + typed[c])), key=len, default=None)
