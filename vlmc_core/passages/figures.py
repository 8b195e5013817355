"""Findings and concordances as HTML, and a concordance's spread over documents as a chart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.corpus.alphabet import Spelling, visible
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Points
from vlmc_core.escape import for_html
from vlmc_core.glossary import TERM_STYLE, with_explanations
from vlmc_core.passages.findings import Example, Finding
from vlmc_core.passages.lines import Passage, Piece
from vlmc_core.wording import plural, shorten

if TYPE_CHECKING:
    from vlmc_core.passages.concordance import Concordance

_NAMED_DOCUMENTS = 40
_ROOM = 120  # characters in a line of a concordance; in a narrow window the line wraps
_LONGEST_WORD = 24
_MARK_STYLE = f"""\
mark.context, mark.next {{ display: inline-flex; flex-direction: column; align-items: center; vertical-align: baseline;
  margin: 0 1px; padding: 0 2px; border-radius: 3px; line-height: 1.25; color: inherit; white-space: pre;
  background: {palette.tint(palette.ACCENT, 0.24)}; }}
mark.next {{ font-weight: 700; background: {palette.tint(palette.SPECIFIC, 0.2)};
  box-shadow: inset 0 0 0 1px {palette.SPECIFIC}; }}
mark.context small, mark.next small {{ font-size: 0.7rem; font-weight: 400; line-height: 1.1; opacity: 0.85; }}"""
FINDING_STYLE = f"""\
.vlmc-findings {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(17rem, 1fr)); gap: 0.7rem; }}
.vlmc-found {{ padding: 0.55rem 0.8rem; border: 1px solid #8884; border-radius: 0.5rem; break-inside: avoid;
  overflow-wrap: anywhere; }}
.vlmc-found p {{ margin: 0 0 0.4rem; font-size: 0.95rem; line-height: 1.35; }}
.vlmc-found p.note {{ margin-bottom: 0.2rem; font-size: 0.82rem; opacity: 0.8; }}
p.vlmc-example, .vlmc-found p.vlmc-example {{ margin: 0 0 0.4rem; font-size: 0.85rem; line-height: 1.3;
  overflow-wrap: anywhere; }}
.vlmc-found summary {{ font-size: 0.8rem; line-height: 1.3; opacity: 0.8; cursor: pointer; }}
.vlmc-example cite {{ font-size: 0.78rem; font-style: normal; opacity: 0.8; }}
{TERM_STYLE}
{_MARK_STYLE}"""
_STYLE = f"""<style>
.vlmc-kwic {{ width: 100%; table-layout: fixed; border-collapse: collapse; font-size: 0.93rem; }}
.vlmc-kwic td, .vlmc-kwic th {{ padding: 2px 0; text-align: left; white-space: pre; overflow: hidden; border: none; }}
.vlmc-kwic tr {{ border-bottom: 1px solid #8882; }}
.vlmc-kwic td {{ vertical-align: baseline; text-overflow: ellipsis; }}
.vlmc-kwic th {{ padding-top: 10px; font-weight: 600; white-space: normal; }}
.vlmc-kwic small {{ font-size: 0.8rem; font-weight: 400; opacity: 0.72; }}
.vlmc-kwic td.before, .vlmc-kwic td.match {{ white-space: pre-wrap; overflow-wrap: anywhere; }}
.vlmc-kwic td.before {{ text-align: right; white-space: break-spaces; }}
.vlmc-kwic .before div {{ display: inline-block; }}
.vlmc-kwic .bare {{ font-family: ui-monospace, monospace; }}
{_MARK_STYLE}
</style>"""


def passages_html(
    found: Concordance,
    corpora: Iterable[int],
    *,
    first: int = 0,
    count: int = 10,
    mixed: bool = False,
    color_indices: Sequence[int] | None = None,
) -> str:
    """`count` passages of each of these corpora. The next symbol is outlined and bold, as well as coloured."""
    rows = []
    for index in corpora:
        style = palette.corpus_style(index if color_indices is None else color_indices[index])
        glyph = f'<span style="color:{style.color}">{style.glyph}</span>'
        name = for_html(shorten(found.names[index], 60))
        rows.append(f'<tr><th colspan="3">{glyph} {name} <small>{_spread(found, index)}</small></th></tr>')
        bare = found.corpora[index].spans is None
        rows += [
            _row(line, bare, found.spelling) for line in found.passages(index, first=first, count=count, mixed=mixed)
        ]
    columns = '<colgroup><col style="width:15%"><col style="width:36%"><col></colgroup>'
    return f'{_STYLE}<table class="vlmc-kwic">{columns}<tbody>{"".join(rows)}</tbody></table>'


def findings_html(findings: Sequence[Finding], color_indices: Sequence[int] = (), *, brief: bool = False) -> str:
    """Cards, for a page that holds `FINDING_STYLE`. `color_indices` gives each corpus's place in the palette.

    A `brief` card folds its notes away.
    """
    return f'<div class="vlmc-findings">{"".join(_card(finding, color_indices, brief) for finding in findings)}</div>'


def _card(finding: Finding, color_indices: Sequence[int], brief: bool) -> str:
    notes = "".join(f'<p class="note">{for_html(note)}</p>' for note in (finding.wording, finding.note) if note)
    if brief:
        notes = f"<details><summary>More about this</summary>{notes}</details>"
    examples = examples_html(finding.examples, color_indices)
    return f'<article class="vlmc-found"><p>{with_explanations(finding.sentence)}</p>{examples}{notes}</article>'


def examples_html(examples: Sequence[Example], color_indices: Sequence[int] = ()) -> str:
    """A marked line for each, for a page that holds `FINDING_STYLE`."""
    lines = []
    for example in examples:
        line, style = (
            example.passage,
            palette.corpus_style(color_indices[example.place] if color_indices else example.place),
        )
        marked = "".join(_piece(piece, example.spelling) for piece in line.pieces)
        source, owner = shorten(line.document, 40), example.part or example.corpus
        source = source if owner in source else f"{shorten(owner, 30)}, {source}"
        lines.append(
            f'<p class="vlmc-example"><span style="color:{style.color}">{style.glyph} </span>'
            f"…{for_html(line.before)}{marked}{for_html(line.after)}… <cite>({for_html(source)})</cite></p>"
        )
    return "".join(lines)


def dispersion_chart(found: Concordance) -> Chart:
    clouds: list[Points] = []
    names: list[str] = []
    for index, (name, corpus) in enumerate(zip(found.names, found.corpora, strict=True)):
        rates = 1000 * found.by_document(index) / np.maximum(np.diff(corpus.offsets), 1)
        style, places = palette.corpus_style(index), len(names) + 1 + np.arange(len(rates))
        clouds.append(Points(places, rates, style.shape, size=7, name=shorten(name, 40), color=style.color))
        names += [shorten(document.name, 24) for document in corpus.documents]
    x = Axis("Document", numbers="whole")
    if len(names) <= _NAMED_DOCUMENTS:
        x = replace(x, ticks=range(1, len(names) + 1), labels=names)
    return Chart(clouds, x, Axis("Hits for each 1,000 symbols", from_zero=True))


def _spread(found: Concordance, corpus: int) -> str:
    hits, by_document = found.hits[corpus], found.by_document(corpus)
    if hits == 0 or len(by_document) == 1:
        return plural(hits, "passage")
    limit = f"; no document has more than {np.ceil(100 * by_document.max() / hits):.0f}% of them" * (hits > 1)
    return f"{plural(hits, 'passage')}, in {np.count_nonzero(by_document):,} of {len(by_document):,} documents{limit}"


def _row(line: Passage, bare: bool, spelling: Spelling) -> str:
    source = f'<small title="{for_html(line.document)}, symbol {line.position:,}">{for_html(line.document)}</small>'
    marked, kind = "".join(_piece(piece, spelling) for piece in line.pieces), " bare" * bare
    room = _ROOM * (0.8 if bare else 1)  # bare symbols are set in a wider type
    taken = len(line.marked) + 2 * len(line.pieces)
    before = _whole_words(line.before[::-1], int(0.42 * room))[::-1]
    after = _whole_words(line.after, max(int(0.58 * room) - taken, _LONGEST_WORD))
    return (
        f'<tr><td>{source}</td><td class="before{kind}"><div><span>{for_html(before)}</span></div></td>'
        f'<td class="match{kind}">{marked}{for_html(after)}</td></tr>'
    )


def _whole_words(text: str, limit: int) -> str:
    """The start of the text, cut at the edge of a word if it has one near the limit.

    >>> _whole_words("ing of the union", 12), _whole_words("ing of", 6), _whole_words("010101", 4)
    ('ing of the…', 'ing of', '0101…')
    """
    if len(text) <= limit:
        return text
    edge = text.rfind(" ", max(limit - _LONGEST_WORD, 0), limit + 1)
    return text[: edge if edge >= 0 else limit] + "…"


def _piece(piece: Piece, spelling: Spelling) -> str:
    if piece.role == "between":
        return for_html(shorten(piece.text, 80))
    text, symbols = visible(piece.text), " ".join(map(spelling.sign, piece.symbols))
    under = "" if symbols.lower() == text.lower() else f"<small>{for_html(shorten(symbols, 24))}</small>"
    return f'<mark class="{piece.role}"><span>{for_html(shorten(text, 60))}</span>{under}</mark>'
