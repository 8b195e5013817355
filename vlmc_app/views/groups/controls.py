"""The controls that the views of the Groups page share: the groups, the pruning rule and the scale."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Text
from vlmc_app.state.settings import groups as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import groups as grouping
from vlmc_app.widgets import kept
from vlmc_app.widgets.frame_slider import frame_slider
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, warn
from vlmc_app.widgets.texts import View, control_row, pick_texts, pick_unit, study_of_groups
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT
from vlmc_core.design.groups import Groups, useful_fields
from vlmc_core.errors import InputError
from vlmc_core.group.fit import path_with_gaps
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath
from vlmc_core.group.rule import NARROW_SCALE, GroupRule
from vlmc_core.group.samples import Sample, SequenceSample, group_depth, groups_of, sequence_sample
from vlmc_core.group.scale import ScaleCurve, scale_curve
from vlmc_core.notices import MISREAD, Notice, distinct, serious_notices
from vlmc_core.reading.grouping import CORPUS
from vlmc_core.replication import Progress, stage

PRESETS = {NARROW_SCALE: "near the paper’s results", 1.0: "as the paper defines it"}
_FOR_READERS = "For readers of Belloni and Oliveira (2017)"
_MAX_NODES = 600  # at the slider's end
_RANGES = 4  # into which a number is cut at first


class Fit(NamedTuple):
    path: GroupPath
    curve: ScaleCurve
    model: GroupModel
    stops: list[float]  # of the slider


def pick_groups(row: DeltaGenerator, headline: DeltaGenerator, question: str) -> tuple[View, list[Corpus], str]:
    """The texts, and the corpora and the `by` that `groups_of` takes."""
    view = pick_texts(settings.TEXTS, row, headline, question)
    others = {settings.HALVES: "half of the corpus"} | ({CORPUS: "the whole corpus"} if len(view.names) == 1 else {})
    field = grouping.pick_field(view, settings.TEXTS, row, "Group by", others=others, otherwise=settings.HALVES)
    if field in others or field == DOCUMENT:
        return view, view.corpora, "halves" if field == settings.HALVES else field
    return view, grouping.pick_groups(view, settings.TEXTS, field, row, ranges=_RANGES), CORPUS


def pick_parts(sides: Sequence[Corpus]) -> tuple[str, str | None]:
    """The `by` and `field` of `groups_of`, which divide each side on its own."""
    each = [cached(useful_fields, [side]) for side in sides]
    fields = [settings.FIELD + field for field in each[0] if all(field in own for own in each)]
    choice = kept.select(
        "Within a side, a group is",
        settings.PAIR_BY,
        [*settings.GROUPINGS, *fields],
        "halves",
        format_func=lambda by: f"Each {by.removeprefix(settings.FIELD)}",
        help="A side’s groups share one tree, and each keeps its own probabilities. Halves go by the documents’ order.",
    )
    return (choice, None) if choice in settings.GROUPINGS else (CORPUS, choice.removeprefix(settings.FIELD))


def own_groups(headline: DeltaGenerator, question: str, more: DeltaGenerator) -> tuple[Groups, View] | None:
    """For an application: the groups of the first view, in a row of their own."""
    if not workspace().corpora:
        with headline:
            finding(question, "Load your sequences, or go back to the simulated example.")
        st.page_link("pages/corpora.py", label="Load your own files", icon=":material/upload:")
        return None
    view, corpora, by = pick_groups(control_row("groups"), headline, question)
    with more:
        return cached(groups_of, corpora, by, None, pick_least_length()), view


@contextmanager
def failing(headline: DeltaGenerator, question: str) -> Iterator[None]:
    """Bad input ends the page, so the headline must not go on saying that work is under way."""
    try:
        yield
    except InputError:
        with headline:
            finding(question, "This cannot be calculated with these settings. See the message below.")
        raise


def show_finding(
    headline: DeltaGenerator, question: str, corpora: Sequence[Corpus], answer: str, *details: str
) -> None:
    """With the notices from reading the corpora, as a misread corpus gives a wrong finding."""
    minor = distinct(notice for corpus in corpora for notice in corpus.notices if notice.severity != "serious")
    with headline, st.container(gap="xsmall"):
        finding(question, answer, *details)
        warn(serious_notices(corpora))
        if minor:
            more = f" The Corpora page has {len(minor) - 1:,} more." if len(minor) > 1 else ""
            aside(f"About the files: {minor[0].text}{more}")


def warn_of_fit(notices: Iterable[Notice]) -> None:
    """Without those that stand beside the finding."""
    warn(notice for notice in notices if notice.code != MISREAD)


def pick_least_length() -> int:
    explained = "A context must occur in every group, so one short group makes the shared tree smaller."
    return kept.number("Leave out groups shorter than", settings.MIN_LENGTH, step=100, help=explained)


def pick_depth(fitting: settings.Fitting, lengths: Sequence[int], n_symbols: int, *, least_default: int = 0) -> int:
    default = max(group_depth(None, np.array(lengths), n_symbols), least_default)
    return kept.number("Depth", fitting.depth, default, help="The largest number of symbols that a context may have.")


def pick_sample(fitting: settings.Fitting, groups: Groups, view: View | None = None) -> SequenceSample:
    """`view` is what the groups were made of, unless they are simulated."""
    depth = pick_depth(fitting, list(map(len, groups.corpora)), len(groups.corpora[0].alphabet))
    unit = None if view is None else pick_unit(view, study_of_groups, groups.corpora, width=300)
    return cached(sequence_sample, groups, depth, unit)


def pick_rule(rule: settings.Rule) -> GroupRule:
    aside(f"{_FOR_READERS}:")
    left, right = st.columns(2)
    with left:
        radius = kept.select(
            "Radius",
            rule.radius,
            help="The margin of error of a group’s probabilities. In the paper, Definition 1 bounds every group’s "
            "error, and Definition 2 their average. Section 8.3 narrows Definition 1 where the next symbol "
            "varies little.",
        )
        distance_norm = _pick_norm("Norm F, of distances", rule.distance_norm)
        explained = "The paper’s c. Like the scale, it multiplies the radii. The theorem needs it above 1."
        slack = kept.number("Slack", rule.slack, help=explained)
    with right:
        explained = "sup: the largest difference in one symbol’s probability. l1: half the sum of the differences."
        metric = kept.select("Metric", rule.metric, help=explained)
        radius_norm = _pick_norm("Norm r, of radii", rule.radius_norm)
        explained = "At scale 1, the chance that the guarantee fails."
        delta = kept.number("δ", rule.delta, step=0.01, format="%g", help=explained)
    return GroupRule.of(radius, metric, (distance_norm, radius_norm), slack, delta)


def _pick_norm(label: str, setting: Text) -> float:
    explained = "How the groups’ values are combined: 1 is their mean, and inf the largest. Give any number from 1 on."
    return settings.as_norm(kept.text(label, setting, help=explained))


def scale_stops(paths: Sequence[GroupPath], names: Iterable[float]) -> list[float]:
    return sorted({*names, *(stop for path in paths for stop in cached(GroupPath.stops, path, _MAX_NODES))})


def pick_scale(
    fitting: settings.Fitting, paths: Sequence[GroupPath], default: float, names: Mapping[float, str]
) -> float:
    """A slider that stops where a tree changes, and at the named scales."""
    stops = scale_stops(paths, names)

    def describe(scale: float) -> str:
        sizes = " and ".join(f"{path.size(scale):,}" for path in paths)
        return f"{scale:g} · {sizes} {'node' if sizes == '1' else 'nodes'}"

    return frame_slider(
        "Scale",
        fitting.scale,
        stops,
        default,
        format_func=describe,
        help="A higher scale asks for more evidence for each node, and so gives a smaller tree. It multiplies the "
        "margins of error. Some usual values are under Options.",
    )


def scale_presets(fitting: settings.Fitting, names: Mapping[float, str], default: float) -> None:
    with st.container(horizontal=True, gap="small"):
        for scale, name in names.items():
            press: Callable[..., None] = kept.forget if scale == default else kept.keep
            arguments = (fitting.scale,) if scale == default else (fitting.scale, scale)
            st.button(f"Scale {scale:g}: {name}", key=f"{fitting.key}.preset.{scale}", on_click=press, args=arguments)


def fit_with_scale(
    fitting: settings.Fitting, sample: Sample, rule: GroupRule, slider: DeltaGenerator, more: DeltaGenerator
) -> Fit | None:
    """Puts the scale's slider and its presets in their boxes. Gives None while the fit runs."""
    fitted = in_background("Fitting the group tree", _path_and_curve, sample, rule)
    if fitted is None:
        return None
    path, curve, chosen = fitted
    names = {
        chosen: "chosen by cross-validation",
        **{scale: name for scale, name in PRESETS.items() if scale != chosen},
    }
    with slider:
        scale = pick_scale(fitting, [path], chosen, names)
    with more:
        scale_presets(fitting, names, chosen)
    return Fit(path, curve, cached(GroupPath.model, path, scale, held_out=scale == chosen), scale_stops([path], names))


def _path_and_curve(sample: Sample, rule: GroupRule, *, progress: Progress) -> tuple[GroupPath, ScaleCurve, float]:
    curve = scale_curve(sample, rule, progress=stage(progress, 0, 2))
    return path_with_gaps(sample, rule, progress=stage(progress, 1, 2)), curve, curve.choice()


def explain_scale(model: GroupModel) -> None:
    if model.settings["scale_held_out"]:
        aside(f"The scale {model.scale:g} was chosen by cross-validation.")
    with st.expander(_FOR_READERS):
        where = " The tab “All nodes” lists each leaf’s bound." * bool(model.error_bounds())
        how = " For a guarantee and a bound on the error, choose Definition 1 and scale 1 under Options."
        is_mendable = model.unmet and (model.scale < 1 or model.settings["radius"] == "2")
        aside(model.guarantee() + (how if is_mendable else where))
