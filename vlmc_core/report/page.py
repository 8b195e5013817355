"""A report: its parts, how it is written as HTML, the default report, and sentences that methods paragraphs share."""

from __future__ import annotations

import base64
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from vlmc_core._version import __version__
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.drawing.chart import Chart
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.folding import fold
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.law_table import LAW_STYLE, LawColumn, law_table
from vlmc_core.drawing.tree_graph import draw_tree
from vlmc_core.escape import for_html
from vlmc_core.glossary import GLOSSARY, terms_in
from vlmc_core.notices import Notice, distinct
from vlmc_core.passages.concordance import Concordance
from vlmc_core.passages.figures import FINDING_STYLE, examples_html, findings_html
from vlmc_core.passages.findings import Example, Finding
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.report.script import Script
from vlmc_core.result import Result, provenance_of
from vlmc_core.wording import capital, listing, plural, shorten

if TYPE_CHECKING:
    import pandas as pd


# What a report is made of. All text is plain, and is escaped when the page is written.


class Figure(NamedTuple):
    drawing: Chart | bytes  # the bytes are an SVG that we drew
    caption: str = ""


class Table(NamedTuple):
    frame: pd.DataFrame
    decimals: int = 3
    quotes: bool = False  # whether it holds passages, and so is left out with the text


class Passages(NamedTuple):
    """Left out with the text."""

    examples: Sequence[Example]


class Shaded(NamedTuple):
    """A text as HTML that we wrote and escaped. Left out with the text."""

    html: str


class NodeNotes(NamedTuple):
    about: str
    laws: Sequence[LawColumn]
    symbol: str | None = None  # the next symbol that matters here: its row is kept, and the examples have it


class Tree(NamedTuple):
    """A click on a node shows its notes, and examples from the describer's corpora."""

    diagram: TreeDiagram
    describer: PatternDescriber
    notes: Callable[[Context], NodeNotes]
    caption: str = ""


Part = str | Figure | Table | Passages | Shaded | Tree


class Section(NamedTuple):
    title: str
    parts: Sequence[Part]  # a string is a paragraph, and an empty one is skipped


# Fills a report's template. Every value is escaped, but for the figures that we drew ourselves.

MAX_ROWS, MAX_COLUMNS = 500, 40


class _Column(NamedTuple):
    name: str
    kind: str | None  # its class in the style sheet


class ShownTable(NamedTuple):
    columns: list[_Column]
    rows: list[list[str]]
    whole_size: str  # empty unless it was cut short


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=_escaped,
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(base64=_base64)
    return environment


def _escaped(value: object) -> Markup:
    """Jinja's own escape would let through the control characters that HTML cannot hold."""
    return value if isinstance(value, Markup) else Markup(for_html(str(value)))


def drawing(svg: bytes) -> Markup:
    text = svg.decode()
    return Markup(text[text.index("<svg") :])


def _base64(text: str) -> str:
    return base64.b64encode(text.encode()).decode()


def tabulate(frame: pd.DataFrame, decimals: int) -> ShownTable:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return "–" if math.isnan(value) else f"{value:.{decimals}f}"
        return str(value)

    shown = frame.iloc[:MAX_ROWS, :MAX_COLUMNS]
    columns = [
        _Column(str(name), "number" if dtype.kind in "iuf" else "words" if name == "in words" else None)
        for name, dtype in shown.dtypes.items()
    ]
    rows = [list(map(cell, values)) for values in shown.itertuples(index=False, name=None)]
    size = f"{plural(len(frame), 'row')} and {plural(frame.shape[1], 'column')}"
    return ShownTable(columns, rows, "" if shown.shape == frame.shape else size)


# A report's tree, in which each node is a link to its panel.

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


def clickable(tree: Tree, name: str, color_indices: Sequence[int], *, text: bool) -> ClickableTree:
    folding = fold(tree.diagram, _NODES)
    describer = tree.describer if text else tree.describer.without_text()
    panels = [
        _panel(tree, describer, context, f"n{name}-{number}", color_indices)
        for number, context in enumerate(folding.shown)
    ]

    def link(node: re.Match[str]) -> str:
        panel = panels[int(node[1])]
        body = re.sub("<title>.*?</title>", "", node[2])
        return f'<a href="#{panel.name}" aria-label="{for_html(panel.heading)}"><g id="box-{panel.name}"{body}</a>'

    return ClickableTree(Markup(_NODE.sub(link, str(drawing(draw_tree(tree.diagram, "svg", folding))))), panels)


def _panel(tree: Tree, describer: PatternDescriber, context: Context, name: str, color_indices: Sequence[int]) -> Panel:
    diagram, notes = tree.diagram, tree.notes(context)
    keep = () if notes.symbol is None else (notes.symbol,)
    laws = law_table(diagram.alphabet, diagram.symbol_names, notes.laws, keep) if notes.laws else ""
    examples = examples_html(
        describer.examples(context, notes.symbol, limit=3) if context or keep else (), color_indices
    )
    heading = capital(describer.when(context) or "after any past")
    return Panel(name, heading, notes.about, Markup(laws), Markup(examples))


@dataclass(frozen=True, eq=False)
class Report:
    title: str  # what was done: "Comparison of A and B"
    headline: str  # what was found
    lead: Sequence[str] = ()
    findings: Sequence[Finding] = ()
    key: str = ""  # how to read the findings
    notices: Sequence[Notice] = ()
    sections: Sequence[Section] = ()
    methods: str = ""
    references: Sequence[str] = ()
    script: Script | None = None
    color_indices: Sequence[int] = ()  # each corpus's place in the palette

    def html(self, *, text: bool = True, symbols: bool = True) -> str:
        """Without `text` it quotes no passage or phrase. Without `symbols`, its script reads the user's files."""
        findings = [finding if text else finding.without_text() for finding in self.findings]
        sections = [
            (title, [self._shown(part, text, f"{number}-{place}") for place, part in enumerate(parts)])
            for number, (title, parts) in enumerate(self.sections)
        ]
        holds = (
            self.script is not None
            and symbols
            and self.script.can_hold_symbols
            and (text or not self.script.reads_text)
        )
        return render(
            "page.html.jinja",
            report=self,
            style=Markup(FINDING_STYLE + LAW_STYLE),
            findings=Markup(findings_html(findings, self.color_indices)) if findings else "",
            notices=self.notices if text else distinct(notice.without_text() for notice in self.notices),
            sections=sections,
            terms={term: GLOSSARY[term] for term in sorted(terms_in(self._prose()), key=str.lower)},
            holds_symbols=holds,
            code="" if self.script is None else self.script.source(symbols=holds, text=text),
        )

    def _prose(self) -> str:
        parts = [part for section in self.sections for part in section.parts]
        captions = (part.caption for part in parts if isinstance(part, Figure | Tree))
        paragraphs = (part for part in parts if isinstance(part, str))
        notices = (notice.without_text().text for notice in self.notices)
        return " ".join(
            [self.title, self.headline, *self.lead, self.key, *notices, *captions, *paragraphs, self.methods]
        )

    def _shown(self, part: Part, text: bool, name: str) -> tuple[str, object, str]:
        """Its kind, what the template needs of it, and its caption."""
        if isinstance(part, Figure):
            svg = part.drawing if isinstance(part.drawing, bytes) else draw_chart(part.drawing, "svg")
            return "figure", drawing(svg), part.caption
        if isinstance(part, Table) and part.quotes and not text:
            return "paragraph", "This table is left out, because it quotes the texts.", ""
        if isinstance(part, Table):
            return "table", tabulate(part.frame, part.decimals), ""
        if isinstance(part, Tree):
            return "tree", clickable(part, name, self.color_indices, text=text), part.caption
        if isinstance(part, Passages):
            return "passages", Markup(examples_html(part.examples if text else (), self.color_indices)), ""
        if isinstance(part, Shaded):
            return "passages", Markup(part.html if text else ""), ""
        return "paragraph", part, ""


# A full stop after an initial or a short title, as in "J. Doe" or "Mrs. Doe", ends no sentence.
_SENTENCE_END = re.compile(r"(?<=\S\.)(?<!\b[A-Z]\.)(?<!\b[A-Z][a-z]\.)(?<!\b[A-Z][a-z]{2}\.) (?=[A-Z“])")


def split_summary(summary: str) -> list[str]:
    """The first sentence, and then the rest, if there is any.

    >>> split_summary("Mrs. J. Doe has 3 contexts. It gains 0.5 bits. That is all.")
    ['Mrs. J. Doe has 3 contexts.', 'It gains 0.5 bits. That is all.']
    """
    return _SENTENCE_END.split(summary, maxsplit=1)


def plain_report(result: Result) -> Report:
    """The summary, the notices, the main figure and the main table, for a result that has no report of its own."""
    headline, *lead = split_summary(result.summary())
    corpora, body, given = provenance_of(result)
    given = {name: value.item() if isinstance(value, np.generic) else value for name, value in given.items()}
    repeatable = body and isinstance(given.get("seed", 0), int)  # a generator, or no seed, cannot be written down
    methods = opening_sentences("We ran this analysis", corpora, "on")
    if settings := [f"{name}={value!r}" for name, value in given.items() if isinstance(value, str | int | float)]:
        methods.append(f"Its arguments were {listing(settings, 10)}.")
    table = Table(result.to_frame(), quotes=isinstance(result, Concordance))
    return Report(
        title=result.report_title,
        headline=headline,
        lead=lead,
        notices=result.notices,
        sections=[Section("The result", [Figure(result.draw("svg"))]), Section("The numbers", [table])],
        methods=" ".join(methods),
        script=Script("analysis.py", corpora, body, given) if repeatable else None,
    )


def describer_for(model: Any, depth: int | None = 0, start: str = "drop") -> PatternDescriber:
    """For a model of any kind. It quotes the corpora that the model remembers, if it has any."""
    if corpora := provenance_of(model).corpora:
        return PatternDescriber.of(corpora, depth=depth or 0, start=start)
    return PatternDescriber(model.alphabet, model.symbol_names, model.encoder)


# Sentences that every methods paragraph shares.

WRITTEN_BY = f"This report was written by VLMC Explorer {__version__}."
WITHOUT_TEXTS = "The texts are not part of this model, so this report has no passages and no script."


def opening_sentences(done: str, corpora: Sequence[Corpus], preposition: str = "to") -> list[str]:
    """What was done, to which corpora, and how they were encoded. An older release may have made a loaded model."""
    if not corpora:
        return [WRITTEN_BY]
    opening = f"{done} {preposition} {described(corpora)}, with VLMC Explorer {__version__}."
    return [opening, *encoding_sentences(corpora)]


def described(corpora: Sequence[Corpus]) -> str:
    """Their names and sizes."""
    sizes = [
        f"{name} ({plural(len(corpus.documents), 'document')}, {plural(len(corpus), 'symbol')})"
        for name, corpus in zip(distinct_names(corpus.name for corpus in corpora), corpora, strict=True)
    ]
    return listing(sizes, 10)


def encoding_sentences(corpora: Sequence[Corpus]) -> list[str]:
    texts = [encoder_text(corpus) for corpus in corpora]
    if len(set(texts)) == 1:
        return [f"The texts were encoded as {texts[0]}."] if texts[0] else []
    named = zip(distinct_names(corpus.name for corpus in corpora), texts, strict=True)
    return [f"{name} was encoded as {text}." for name, text in named if text]


def boundary_sentence(depth: int, start: str) -> str:
    dropped = f"scoring began after each document's first {plural(depth, 'symbol')}"
    padded = "the start of each document was padded"
    return f"No context crossed a document boundary, and {padded if start == 'pad' else dropped}."


def encoder_text(corpus: Corpus) -> str:
    """The encoder and the settings that it had. Long lists are counted."""
    settings = [
        f"{name.replace('_', ' ')}: {_setting(value)}"
        for name, value in corpus.encoder.items()
        if name != "as" and value not in (None, "", [], {}, (), False)
    ]
    return str(corpus.encoder.get("as", "")) + (f" ({'; '.join(settings)})" if settings else "")


def _setting(value: object) -> str:
    if isinstance(value, dict):
        value = [f"{key} → {item}" for key, item in value.items()]
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) if len(value) <= 8 else f"a list of {len(value):,}"
    return "yes" if value is True else shorten(str(value), 60)
