"""A rerun study on the Papers page: its charts, its table, its notes, and how to run it again."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from vlmc_app.state import levels
from vlmc_app.state.declaring.shared import UNCHOSEN
from vlmc_app.state.settings import papers as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, model_button, table_files
from vlmc_app.widgets.messages import aside, say
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.escape import for_markdown
from vlmc_core.study.chart import Plot, figure_key, plots, study_chart
from vlmc_core.study.rows import AGREES, DIFFERS, NO_FIGURE, TOO_FEW, VERBS
from vlmc_core.study.study import Reproduction, Study
from vlmc_core.wording import listing

_SIGNS = {AGREES: "✓ ", DIFFERS: "≠ ", NO_FIGURE: "", TOO_FEW: "? "}
_COLORS = {AGREES: "green", DIFFERS: "orange", TOO_FEW: "gray"}
_VERDICTS = (
    "The margin is three standard errors of the gap, counting the paper's own sampling error and its rounding, and "
    "more when runs are very few. A gap beyond it differs. A gap agrees only within the narrower margin of a full "
    "run. Between the two, or where a full run could reverse a yes or a no, there are too few runs to tell."
)


def show_tally(result: Reproduction) -> None:
    counts = Counter(row.verdict for row in result.rows)
    badges = [
        f":{_COLORS[verdict]}-badge[{_SIGNS[verdict]}{counts[verdict]} {one if counts[verdict] == 1 else several}]"
        for verdict, (one, several) in VERBS.items()
        if counts[verdict]
    ]
    if badges:
        st.markdown(f"Against {result.judged_by()}: {' '.join(badges)}", help=_VERDICTS)


def show_results(result: Reproduction) -> None:
    drawn = plots(result.panels, result.rows)
    _charts(drawn[:2], 0)
    aside(f"{figure_key(result.rows)} {result.study.design}")
    _charts(drawn[2:], 2)
    numbers, notes, again = kept.tabs(settings.TAB)
    with numbers:
        _table(result)
    with notes:
        st.markdown("\n".join(f"- {for_markdown(note)}" for note in (result.tally(), *result.notes)))
    with again:
        _commands(result)
    aside(f"{result.study.citation} The paper's numbers are quoted; ours were computed here. {result.conditions()}")


def _charts(drawn: Sequence[Plot], first: int) -> None:
    for start in range(0, len(drawn), 2):
        for index, column in zip(range(start, len(drawn)), st.columns(2 if len(drawn) > 1 else [3, 1]), strict=False):
            with column, st.container(gap=None):
                st.markdown(f"**{for_markdown(drawn[index].title)}**")
                height = max(340, 24 * len(drawn[index].lines) + 90)
                chart(study_chart(drawn[index], height=height), f"papers.chart.{first + index}")


def _table(result: Reproduction) -> None:
    frame = pd.DataFrame(result.readable())
    if DIFFERS in frame["verdict"].to_numpy() and kept.toggle("Only the results that differ", settings.DIFFERING):
        frame = frame[frame["verdict"] == DIFFERS]
    frame = frame.assign(verdict=[_SIGNS[verdict] + verdict for verdict in frame["verdict"]])
    st.dataframe(frame, hide_index=True, column_config={"result": st.column_config.Column(width="large")})
    aside(_VERDICTS)
    with st.container(horizontal=True):
        download_menu("Table", "papers.table", table_files(result.name, result.to_frame()))
        download_menu("Figure", "papers.figure", figure_files(result.name, result.draw))
        model_button(result.name, result, "JSON")


def _commands(result: Reproduction) -> None:
    files = [f"corpus{index + 1}.txt" for index in range(len(result.study.corpora))]
    words, options = list(files), [f"corpora=[vlmc.read(path) for path in {files}]"] * bool(files)
    if result.study.replications > 1:
        words.append(f"--replications {result.replications} --seed {result.seed}")
        options.append(f"replications={result.replications}, seed={result.seed}")
    say("In a terminal, or in Python:")
    st.code(f"vlmc reproduce {result.name} {' '.join(words)}", language="bash")
    call = f'vlmc.reproduce("{result.name}", {", ".join(options)}).to_frame()'
    st.code(f"import vlmc_core as vlmc\n\n{call}", language="python")


# The corpora for a study of real data, which the user must bring.


def pick_study_corpora(study: Study) -> list[Corpus] | None:
    """None until each of the study's corpora is chosen. One whose file the study names is chosen at once."""
    loaded, chosen = levels.loaded_texts(workspace()), []
    if study.corpora and loaded:
        for index, (role, column) in enumerate(zip(study.corpora, st.columns(len(study.corpora)), strict=True)):
            likely = next((name for name in loaded if f"({name.lower()}." in role.lower()), UNCHOSEN)
            with column:
                name = kept.select(
                    role[0].upper() + role[1:], settings.CORPUS.of(index + 1), [UNCHOSEN, *loaded], likely
                )
            chosen += [levels.texts_now(workspace(), *loaded[name])] if name in loaded else []
    if len(chosen) == len(study.corpora):
        return chosen
    with st.container(border=True):
        say(f"This study needs {listing(study.corpora)}, which do not come with the app. {study.corpora_source}")
        st.page_link("pages/corpora.py", label="Load them on the Corpora page", icon=":material/upload:")
    return None
