"""How every analysis page begins: which corpus, at which level, which of its documents, and what is counted."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state import levels
from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Name
from vlmc_app.state.declaring.shared import EACH_ITS_OWN, SEVERAL, UNIT, Shown
from vlmc_app.state.examples import EXAMPLES, open_example
from vlmc_app.state.scopes import Subject, other_subject, plain_key, slots_in
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.export import export_menu
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.level_options import Draft, option_widget, tier_widget
from vlmc_app.widgets.messages import aside, finding
from vlmc_app.widgets.notation import as_shown, pick_notation
from vlmc_core.checks.fields import field_traits, unit_choices
from vlmc_core.checks.study import Study, check, design_for, study_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import scale_of
from vlmc_core.design.design import AUTO, DOCUMENT, NAME_START, noun_for, with_unit
from vlmc_core.design.subsets import Texts, Where, is_range
from vlmc_core.encoding.alignment import style_level, style_words
from vlmc_core.encoding.levels import levels_for
from vlmc_core.encoding.options import ENCODERS, Option
from vlmc_core.escape import for_markdown
from vlmc_core.wording import capital, plural

_TOGETHER = ""  # no corpus has this name
_MAX_STOPS = 400
_COUNTING = (
    "What counts as one piece of evidence. Texts by one author or speaker are alike, so they count once. "
    "This choice belongs to the corpus, and every page follows it."
)


@dataclass(frozen=True)
class View:
    """The texts that a page shows. All that it gives is worked out from the corpus, and none of it is stored."""

    section: Shown
    names: Sequence[str]  # of the corpora
    level: str
    words: int | None
    texts: Texts  # before the filter
    where: Where

    @property
    def subject(self) -> Subject:
        return workspace().subject(self.names)._replace(level=self.level)

    @property
    def corpus(self) -> Corpus:
        """The documents that pass the filter."""
        return cached(Texts.filtered, self.texts, self.where)

    @property
    def corpora(self) -> list[Corpus]:
        """The same documents, in the corpora that they belong to."""
        return [self.corpus] if len(self.names) == 1 else cached(Texts.filtered_apart, self.texts, self.where)

    def show_on(self, section: Shown) -> Subject:
        """Make another page show these corpora, at this level. No third page changes."""
        work = workspace()
        work.write(section.corpora, None)
        if work.shown(section) != list(self.names):
            work.write(section.corpora, list(self.names))
        work.write(section.level, self.level, self.subject)
        work.write(section.words, self.words, self.subject)
        return self.subject


def control_row(name: str = "texts") -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key=f"vlmc-controls-{name}")


def page_top(controls: DeltaGenerator | None = None) -> tuple[DeltaGenerator, DeltaGenerator]:
    """The row of controls, which ends in the Export menu, and the place of the answer under it.

    A page with a second row of `controls` gives the container that holds both.
    """
    with (controls or st).container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="vlmc-page-top"):
        row = control_row()
        export_menu()
    return row, st.container(gap="xsmall", key="vlmc-answer")


def require_corpus(question: str, example: str, page: str) -> None:
    """Without a corpus, offer an example or an upload in place of the page."""
    if workspace().corpora:
        return
    finding(question, "Load your texts, or open an example.")
    with st.container(border=True, width=560):
        st.subheader(EXAMPLES[example].title, anchor=False)
        st.write(EXAMPLES[example].about)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Open this example", type="primary"):
                with st.spinner("Preparing the example…"):
                    open_example(workspace(), example, page)
                st.rerun()
            st.page_link("pages/corpora.py", label="Load your own files", icon=":material/upload:")
    st.stop()


def pick_texts(
    section: Shown, row: DeltaGenerator, heading: DeltaGenerator, question: str, *, for_style: bool = False
) -> View:
    """The controls go in `row`. The page stops here until the level is encoded.

    `for_style` starts from the level that tells authors apart best.
    """
    pick_corpus(section, row)
    return pick_filter(pick_level(section, row, heading, question, for_style=for_style), row)


def pick_corpus(
    section: Shown, row: DeltaGenerator, other: Name | None = None, others: Sequence[str] = ()
) -> str | None:
    """Gives None for a corpus. `other` keeps a choice among `others`, such as models, that only this page shows."""
    work, names = workspace(), workspace().shown(section)
    chosen = None if other is None else kept.value(other)
    chosen = chosen if chosen in others else None if names else others[0]
    partners = work.beside(names[0]) if names else []
    labels = {name: name for name in work.corpora} | {_TOGETHER: "Several corpora"} if len(partners) > 1 else {}
    labels = (labels or {name: name for name in work.corpora}) | {name: name for name in others}

    def together(members: Sequence[str]) -> None:
        if len(members) > 1:
            work.write(SEVERAL, list(members))
        work.focus(members or names[:1])

    def choose(name: str) -> None:
        if other is not None and name in others:
            kept.keep(other, name)
        elif name == _TOGETHER:
            before = [each for each in work.read(SEVERAL) or [] if each in partners]
            together(before if len(before) > 1 else partners)
        else:
            work.write(SEVERAL, names if len(names) > 1 else work.read(SEVERAL))
            work.focus([name])

    with row:
        value = chosen or (names[0] if len(names) == 1 else _TOGETHER)
        live.select("Corpus", labels, value, choose, width=158 if chosen is None else 300)
        if chosen is None and len(names) > 1:
            with st.container(key="vlmc-chips-corpora"):
                live.multiselect("Corpora", dict.fromkeys([*partners, *names]).keys(), names, together, wrap=False)
    kept.enter(section, work.subject(names) if chosen is None else other_subject(chosen))
    return chosen


def pick_level(
    section: Shown, row: DeltaGenerator, heading: DeltaGenerator, question: str, *, for_style: bool = False
) -> View:
    work, names = workspace(), workspace().shown(section)
    usual = [levels.usual_level(work, name) for name in names]
    suited = [{*cached(levels_for, work.corpora[name]), own} for name, own in zip(names, usual, strict=True)]
    labels = {level: encoder.label for level, encoder in ENCODERS.items() if all(level in own for own in suited)}
    first = usual[0]
    if len(set(usual)) > 1:
        first, labels = EACH_ITS_OWN, {EACH_ITS_OWN: "As each was loaded", **labels}
    elif for_style and style_level({"as": first}) in labels:
        first = style_level({"as": first})
    with row:
        about = "What one symbol stands for: a syllable, a word, a letter or a tag."
        level = kept.select("Level", section.level, list(labels), first, format_func=labels.get, help=about, width=155)
        kept.enter(section, work.subject(names)._replace(level=level))
        words = None if level == EACH_ITS_OWN else _pick_options(section, names, level, for_style)
    texts = encoded(levels.recipes(work, names, level, words), heading, question)
    return View(section, names, level, words, cached(Texts, tuple(map(as_shown, texts.corpora))), {})


def encoded(wanted: Sequence[levels.Recipe], heading: DeltaGenerator, question: str) -> Texts:
    """The page stops here, with a progress bar, until the level is ready."""
    corpora: list[Corpus] | None = []
    if asked := levels.to_encode(wanted):
        corpora = headed_job(
            heading,
            question,
            lambda: in_background("Encoding", levels.encode_levels, asked),
            waiting="The texts are being encoded at this level. That is needed only once.",
            refused="The texts cannot be encoded at this level, with these options.",
        )
    if corpora is None:
        st.stop()
    return cached(levels.finished, wanted, corpora)


def _pick_options(section: Shown, names: Sequence[str], level: str, for_style: bool) -> int | None:
    """Gives how many words this page keeps, if it has its own number."""
    draft, words = Draft(names, levels.level_of(workspace(), names[0], level)), None
    menu = st.popover(
        "Options of the level", icon=":material/tune:", key="vlmc-icon-level", help="Options of the level"
    )
    with menu, st.container(width=340):
        aside(ENCODERS[level].help)
        if ENCODERS[level].stress:
            pick_notation()
        tier_widget(draft)
        for option in draft.options():
            if option.key == "top" and ENCODERS[level].keeps_vocabulary:
                words = _pick_words(section, draft, option, for_style)
            else:
                option_widget(draft, option)
        aside("Corrections and classes of symbols are on the Corpora page.")
    return words


def _pick_words(section: Shown, draft: Draft, option: Option, for_style: bool) -> int | None:
    usual = draft.value(option)
    first = (style_words(draft.settings) if for_style else None) or usual
    words = kept.number(option.label, section.words, first, help=f"{option.help} Each page has its own number.")
    return None if words == usual else words


def pick_filter(view: View, row: DeltaGenerator) -> View:
    setting, fields = view.section.where, cached(field_traits, view.texts)
    where = {field: wanted for field, wanted in (kept.value(setting) or {}).items() if field in fields}
    active = {field: wanted for field, wanted in where.items() if wanted}
    passed, whole = len(cached(Texts.meeting, view.texts, active)), len(view.texts.names)

    def keep(changed: Mapping[str, Any]) -> None:
        kept.keep(setting, dict(changed)) if changed else kept.forget(setting)

    def choose_fields(chosen: list[str]) -> None:
        keep({field: where.get(field, []) for field in chosen})

    def choose_values(field: str, wanted: list[Any]) -> None:
        keep(where | {field: wanted})

    if fields:
        box = row.container(key="vlmc-filter" if active else "vlmc-icon-filter", width="content")
        label = f"{passed:,} of {whole:,}" if active else "Filter"
        menu = box.popover(label, icon=":material/filter_alt:", key="vlmc-filter-menu", help="Use only some documents")
        with menu, st.container(width=400):
            live.multiselect("Filter by", fields.keys(), list(where), choose_fields, placeholder="Choose a field")
            for field, wanted in where.items():
                _pick_values(view.texts, field, wanted, partial(choose_values, field))
            aside(f"This page uses {passed:,} of the {plural(whole, 'document')}.")
    return View(view.section, view.names, view.level, view.words, view.texts, active)


def _pick_values(texts: Texts, field: str, wanted: Sequence[Any], change: live.Change) -> None:
    label = for_markdown(capital(field))
    if cached(field_traits, texts)[field].is_ordered and (is_range(wanted) or not wanted):
        stops = cached(_stops, texts, field)
        points = list(stops)
        ends = [min(points, key=lambda point: abs(point - end)) for end in wanted] or [points[0], points[-1]]
        live.span(label, stops, ends, lambda new: change([] if list(new) == [points[0], points[-1]] else list(new)))
    else:
        values = [*cached(Texts.groups, texts, field, {}), *(each for each in wanted if isinstance(each, str))]
        chosen = [] if is_range(wanted) else list(wanted)
        live.multiselect(label, dict.fromkeys(values).keys(), chosen, change, placeholder="Any value")


def _stops(texts: Texts, field: str) -> dict[float, str]:
    written = texts.values(field)
    points = scale_of(written, field=field).points
    labels = {point: text for point, text in zip(points.tolist(), written, strict=True) if not np.isnan(point)}
    stops = sorted(labels.items())
    return dict([*stops[:: -(-len(stops) // _MAX_STOPS)], stops[-1]])


def pick_unit(view: View, study: Callable[..., Study], *arguments: Any, width: int = 142) -> str | None:
    """The field whose documents count once, or None if the analysis's own choice stands.

    `study(*arguments)` makes that choice as the analysis does, so that the box shows what is really counted.
    """
    usual, counts = cached(_unit_choices, study, *arguments)
    nouns = {field: "document" if field == DOCUMENT else noun_for(field) for field in counts}
    labels = {
        field: plural(count, nouns[field]) + f" ({field})" * (field != usual and nouns[field] == nouns[usual])
        for field, count in counts.items()
    }
    asked = [kept.value(view.section.unit), *(workspace().about(name, UNIT) for name in view.names)]
    chosen = usual if asked[0] == AUTO else next((field for field in asked if field in counts), usual)
    change = partial(set_unit, view.names, usual=usual)
    live.select("Counting", labels, chosen, change, help=_COUNTING, width=width)
    return None if chosen == usual else chosen


def _unit_choices(study: Callable[..., Study], *arguments: Any) -> tuple[str, dict[str, int]]:
    return unit_choices(study(*arguments))


def study_of_groups(groups: Sequence[Corpus]) -> Study:
    return study_of(groups[0]) if len(groups) == 1 else check(groups, search=True)


def in_units(view: View) -> Corpus:
    """For a page of one corpus, whose folds and resamples follow the unit that the corpus carries."""
    unit = pick_unit(view, study_of, view.corpus, width=300)
    return view.corpus if unit is None else cached(with_unit, view.corpus, unit)


def set_unit(names: Sequence[str], field: str, *, usual: str = "") -> None:
    work = workspace()
    slots = {work.slots[work.corpus(name).name] for name in names}
    noun = {DOCUMENT: "document", NAME_START: "start of a file name"}.get(field, field)
    with work.change(f"Count each {noun} once"):
        work.forget([key for key in work.settings if plain_key(key).endswith(".unit") and slots_in(key) == slots])
        for name in names:
            work.set_about(name, UNIT, None if field == usual else field)


_AUTHOR = (
    "The field that names each text's author or speaker. Texts with the same value are alike, so every analysis "
    "counts them as one piece of evidence."
)
_UNIT_LABELS = {DOCUMENT: "No field", NAME_START: "Start of the name"}


def _author_choices(corpus: Corpus) -> tuple[str, dict[str, int]]:
    return unit_choices(Study([corpus], design_for([corpus]), []))


def pick_author_field(corpus: Corpus) -> None:
    usual, counts = cached(_author_choices, corpus)
    if len(counts) > 1:
        labels = {field: f"{_UNIT_LABELS.get(field, field)} ({count:,})" for field, count in counts.items()}
        chosen = own if (own := workspace().about(corpus.name, UNIT)) in counts else usual
        change = partial(set_unit, [corpus.name], usual=usual)
        live.select("Author or speaker", labels, chosen, change, help=_AUTHOR, width=200)
