"""The Export menu of an analysis page. Its parts offer their files as it runs, and the menu lists them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from vlmc_app.state.declaring.shared import REPORT_SYMBOLS, REPORT_TEXT
from vlmc_app.widgets import kept
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.folding import folding_of
from vlmc_core.drawing.placing import Plan
from vlmc_core.drawing.tree_graph import draw_tree, smallest_type
from vlmc_core.escape import for_markdown
from vlmc_core.notices import Notice
from vlmc_core.report.page import Report
from vlmc_core.result import FIGURE_FORMATS
from vlmc_core.wording import capital

Files = Mapping[str, Callable[[], bytes | str]]
"""What makes each file, by the file's name. It is called only on request, and off the page."""

_FORMAT_LABELS = {"tex": "LaTeX", "newick": "Newick", "json": "Model (JSON)"}
_WIDTHS = {"Two columns": 175, "One column": 85}  # millimetres
_SMALLEST_IN_PRINT = 6  # points
_GATHERING, _LISTED = "export.gathering", "export.listed"


@dataclass
class Offers:
    files: dict[str, Callable[[], bytes | str]] = field(default_factory=dict)
    trees: dict[str, tuple[TreeDiagram, Plan]] = field(default_factory=dict)  # as they are folded on the screen
    report: tuple[str, Callable[[], Report]] | None = None
    notes: list[str] = field(default_factory=list)  # what one must know to use the files
    notices: list[Notice] = field(default_factory=list)  # for the report, beside those of the result
    has_menu: bool = False


def start_gathering() -> None:
    """Before a page runs. The menu stands above what it lists, so during a run it shows the last run's offers."""
    st.session_state[_LISTED] = st.session_state.get(_GATHERING) or Offers()
    st.session_state[_GATHERING] = Offers()


def offers() -> Offers | None:
    """None on a page without the menu, where each part shows its own downloads."""
    found = st.session_state.get(_GATHERING)
    return found if found is not None and found.has_menu else None


def offer_report(stem: str, make: Callable[[], Report]) -> None:
    if (found := offers()) is not None:
        found.report = (stem, make)


def add_to_report(notice: Notice) -> None:
    if (found := offers()) is not None:
        found.notices.append(notice)


def offer_note(text: str) -> None:
    if (found := offers()) is not None and text not in found.notes:
        found.notes.append(text)


def export_menu() -> None:
    own = st.session_state.setdefault(_GATHERING, Offers())
    own.has_menu, is_running = True, True

    @st.fragment
    def menu() -> None:
        box = st.popover("Export", icon=":material/download:", key="vlmc-export", on_change="rerun")
        if box.open:
            with box, st.container(width=520, gap="xsmall"):
                _list(st.session_state.get(_LISTED, own) if is_running else own)

    menu()
    is_running = False


def _list(found: Offers) -> None:
    if not (found.files or found.trees or found.report):
        st.caption("There is nothing to export until the page has a result.")
        return
    if found.report is not None:
        stem, make = found.report
        _report_choices(stem, partial(_with_notices, make, found.notices))
        st.divider()
    millimetres = pick_width("vlmc-export") if found.trees else 0
    for key, (diagram, plan) in found.trees.items():
        with _row(diagram.title or ("Tree" if key == next(iter(found.trees)) else f"Tree: {key.rpartition('.')[2]}")):
            tree_buttons(key, diagram, plan, millimetres)
    for stem in dict.fromkeys(name.rpartition(".")[0] for name in found.files):
        with _row(capital(stem.replace("-", " "))):
            buttons(
                "vlmc-export", {name: make for name, make in found.files.items() if name.rpartition(".")[0] == stem}
            )
    for note in found.notes:
        st.caption(note)
    st.caption("Each tab under the picture adds its own figures and tables here, while it is open.")


@contextmanager
def _row(label: str) -> Iterator[None]:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.markdown(f"**{for_markdown(label)}**", width=150)
        yield


def buttons(key: str, files: Files) -> None:
    for name, make in files.items():
        ending = name.rpartition(".")[2]
        label = _FORMAT_LABELS.get(ending, ending.upper())
        st.download_button(label, make, name, key=f"{key}.{name}", on_click="ignore", type="tertiary")


def figure_files(stem: str, draw: Callable[[str], bytes]) -> Files:
    return {f"{stem}.{format}": partial(draw, format) for format in FIGURE_FORMATS}


def pick_width(key: str) -> int:
    labels = {name: f"{name}, {width} mm" for name, width in _WIDTHS.items()}
    return _WIDTHS[
        st.radio("Width of a printed tree", labels, format_func=labels.__getitem__, horizontal=True, key=f"{key}.mm")
    ]


def tree_buttons(key: str, diagram: TreeDiagram, plan: Plan, millimetres: int) -> None:
    folding = folding_of(diagram, plan.nodes, {})
    draw = partial(draw_tree, diagram, folding=folding, millimetres=millimetres)
    buttons(key, figure_files(key.replace(".", "-"), draw))
    if (points := smallest_type(diagram, folding, millimetres)) < _SMALLEST_IN_PRINT:
        st.caption(f"The smallest letters will be only {points:.0f} pt. Fold some branches to make them larger.")


def _with_notices(make: Callable[[], Report], notices: list[Notice]) -> Report:
    report = make()
    return replace(report, notices=[*notices, *report.notices])


def _report_choices(stem: str, make: Callable[[], Report]) -> None:
    st.caption(
        "The report is one HTML file to send or print, with the findings, figures, tables, methods and a script."
    )
    with st.container(horizontal=True):
        about = "Passages and phrases. Leave them out if your corpus is private."
        text = kept.toggle("Quote the texts", REPORT_TEXT, help=about)
        about = (
            "Then the script needs no other file, but letters or words can be read back from it. "
            "Without them, and for large corpora, it reads your saved project or your files."
        )
        symbols = kept.toggle("Put the symbols in the script", REPORT_SYMBOLS, help=about)
    st.download_button(
        "Download the report",
        lambda: make().html(text=text, symbols=symbols),
        f"{stem}.html",
        "text/html",
        key=f"{stem}.report",
        type="primary",
        icon=":material/description:",
        on_click="ignore",
    )
