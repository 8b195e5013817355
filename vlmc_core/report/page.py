"""A report, and how its page is written."""

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from vlmc_core.corpus.cautions import unquoted
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.law_table import LAW_STYLE
from vlmc_core.passages.figures import FINDING_STYLE, examples_html, findings_html
from vlmc_core.passages.findings import Finding
from vlmc_core.report.parts import Figure, Part, Passages, Section, Table, Tree
from vlmc_core.report.script import Script
from vlmc_core.report.template import drawing, render, tabulate
from vlmc_core.report.tree import clickable


@dataclass(frozen=True, eq=False)
class Report:
    title: str  # what was done: "Comparison of A and B"
    headline: str  # what was found
    lead: Sequence[str] = ()
    findings: Sequence[Finding] = ()
    key: str = ""  # how to read the findings
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    methods: str = ""
    references: Sequence[str] = ()
    script: Script | None = None
    slots: Sequence[int] = ()  # each corpus's place in the palette

    def html(self, *, text: bool = True, symbols: bool = True) -> str:
        """Without `text` it quotes no passage or phrase. Without `symbols`, its script reads the user's files."""
        findings = [finding if text else finding.without_text() for finding in self.findings]
        sections = [
            (title, [self._shown(part, text, f"{number}-{place}") for place, part in enumerate(parts)])
            for number, (title, parts) in enumerate(self.sections)
        ]
        holds = self.script is not None and symbols and self.script.can_hold_symbols
        return render(
            "page.html.jinja",
            report=self,
            style=Markup(FINDING_STYLE + LAW_STYLE),
            findings=Markup(findings_html(findings, self.slots)) if findings else "",
            warnings=self.warnings if text else list(map(unquoted, self.warnings)),
            sections=sections,
            holds_symbols=holds,
            code="" if self.script is None else self.script.source(symbols=holds, text=text),
        )

    def _shown(self, part: Part, text: bool, name: str) -> tuple[str, object, str]:
        """Its kind, what the template needs of it, and its caption."""
        if isinstance(part, Figure):
            svg = part.drawing if isinstance(part.drawing, bytes) else draw_chart(part.drawing, "svg")
            return "figure", drawing(svg), part.caption
        if isinstance(part, Table):
            return "table", tabulate(part.frame, part.decimals), ""
        if isinstance(part, Tree):
            return "tree", clickable(part, name, self.slots, text=text), part.caption
        if isinstance(part, Passages):
            return "passages", Markup(examples_html(part.examples if text else (), self.slots)), ""
        return "paragraph", part, ""
