"""Finds the node that a reader asks for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Context

if TYPE_CHECKING:
    from vlmc_core.drawing.diagram import TreeDiagram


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
