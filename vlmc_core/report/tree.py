"""A report's tree, in which each node is a link to its panel."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.folding import fold
from vlmc_core.drawing.law_table import law_table
from vlmc_core.drawing.tree_graph import draw_tree
from vlmc_core.escape import for_html
from vlmc_core.passages.figures import examples_html
from vlmc_core.passages.gloss import Gloss
from vlmc_core.report.parts import Tree
from vlmc_core.report.template import drawing
from vlmc_core.wording import capital

_NODES = 60
_NODE = re.compile(r'<g id="node(?:-|&#45;)(\d+)"(.*?</g>)', re.DOTALL)


class Panel(NamedTuple):
    name: str
    heading: str
    about: str
    laws: Markup
    examples: Markup


class ClickableTree(NamedTuple):
    svg: Markup
    panels: list[Panel]


def clickable(tree: Tree, name: str, slots: Sequence[int], *, text: bool) -> ClickableTree:
    folding = fold(tree.diagram, _NODES)
    gloss = tree.gloss if text else tree.gloss.without_text()
    panels = [_panel(tree, gloss, context, f"n{name}-{number}", slots) for number, context in enumerate(folding.shown)]

    def link(node: re.Match[str]) -> str:
        panel = panels[int(node[1])]
        body = re.sub("<title>.*?</title>", "", node[2])
        return f'<a href="#{panel.name}" aria-label="{for_html(panel.heading)}"><g id="box-{panel.name}"{body}</a>'

    return ClickableTree(Markup(_NODE.sub(link, str(drawing(draw_tree(tree.diagram, "svg", folding))))), panels)


def _panel(tree: Tree, gloss: Gloss, context: Context, name: str, slots: Sequence[int]) -> Panel:
    diagram, notes = tree.diagram, tree.notes(context)
    keep = () if notes.symbol is None else (notes.symbol,)
    laws = law_table(diagram.alphabet, diagram.symbol_names, notes.laws, keep) if notes.laws else ""
    examples = examples_html(gloss.examples(context, notes.symbol, most=3) if context or keep else (), slots)
    heading = capital(gloss.when(context) or "after any past")
    return Panel(name, heading, notes.about, Markup(laws), Markup(examples))
