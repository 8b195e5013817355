"""The form in which a visitor writes an unbounded tree."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Choice, Number, Setting, Text
from vlmc_app.state.settings.perfect import CHAIN, FORM, OWN
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import model_button
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_core.perfect.presets import unbounded_preset
from vlmc_core.perfect.typed_model import MAX_CASES, fields_of, listed_symbols, model_of
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.wording import listing, shorten


def own_model() -> UnboundedTree:
    return cached(model_of, _fields())


def _fields() -> dict[str, Any]:
    """As kept, whether or not the form is on screen. A value that does not fit gives way to the default."""

    defaults = fields_of(unbounded_preset("section-3.2")) or {}
    given = {name: kept.value(FORM.field(name)) for name in defaults}
    return {name: default if given[name] is None else given[name] for name, default in defaults.items()}


def _fill(fields: Mapping[str, Any], change: str) -> None:
    with workspace().change(change):
        for name, value in fields.items():
            kept.keep(FORM.field(name), value)


def show_form(above: object) -> None:
    """`above` is the page's model, which the form can copy, or None if it is the form's own."""
    fields = _fields()

    def default(setting: Setting[Any]) -> Any:
        return fields[setting.key.removeprefix(f"{FORM.key}.")]

    def text(label: str, setting: Text, **options: Any) -> None:
        kept.text(label, setting, default(setting), **options)

    def number(label: str, setting: Number[float], **options: Any) -> None:
        kept.number(label, setting, default(setting), format="%g", **options)

    def choice(label: str, setting: Choice[str], **options: Any) -> None:
        kept.select(label, setting, default=default(setting), **options)

    tree, rule = st.columns([4, 5], gap="large")
    with tree:
        st.subheader("The tree", anchor=False)
        aside("A context is the k symbols since the last reference string w, then w, and ℓ(k) older symbols.")
        with st.container(horizontal=True):
            text("Alphabet", FORM.alphabet, help="The symbols, with spaces or commas between them.")
            text("Reference string w", FORM.reference, help="One or more symbols, oldest first.")
        with st.container(horizontal=True):
            text(
                "ε-regular symbols", FORM.regular, help="Each has a chance of at least ε after every past. Include w's."
            )
            number("ε", FORM.epsilon, step=0.05, help="The chance that each ε-regular symbol appears spontaneously.")
        with st.container(horizontal=True, wrap=False):
            choice("ℓ(k), rounded down", FORM.family, width=175)
            if fields["family"] == "table":
                text("ℓ(0), ℓ(1), …", FORM.values, help="The last value holds for every larger k.")
            else:
                number("a", FORM.offset, step=1.0)
                number("b", FORM.scale, step=0.5)
                number("c", FORM.exponent if fields["family"] == "power" else FORM.base, step=0.05)
    with rule:
        st.subheader("The probabilities", anchor=False)
        symbols = shorten(listing(listed_symbols(fields["alphabet"])), 40)
        aside(f"The first case that fits a context gives its chances of {symbols}. Write contexts oldest symbol first.")
        for row in range(fields["cases"] + 1):
            hidden: dict[str, Any] = {"label_visibility": "collapsed"}
            count, when, value, law = st.columns([0.5, 5, 2.5, 4], vertical_alignment="center")
            count.markdown(f"**{row + 1}**")
            if row == fields["cases"]:
                when.markdown("otherwise")
                with law:
                    text("Chances otherwise", FORM.otherwise, **hidden)
                continue
            with when:
                choice(f"Case {row + 1}", FORM.when.of(row), **hidden)
            with value:
                if fields[f"{row}.when"] not in ("odd", "even"):
                    text(f"Value in case {row + 1}", FORM.value.of(row), **hidden)
            with law:
                text(f"Chances in case {row + 1}", FORM.law.of(row), **hidden)
        _case_buttons(fields)
    _verdict(above)


def _case_buttons(fields: Mapping[str, Any]) -> None:
    count = fields["cases"]
    added = {"cases": count + 1, f"{count}.law": fields.get(f"{count}.law") or fields["otherwise"]}
    with st.container(horizontal=True):
        st.button(
            "Add a case",
            icon=":material/add:",
            disabled=count == MAX_CASES,
            on_click=_fill,
            args=(added, "Add a case to your own chain"),
        )
        st.button(
            f"Remove case {count}" if count else "Remove a case",
            icon=":material/remove:",
            disabled=not count,
            on_click=_fill,
            args=({"cases": count - 1}, "Remove a case from your own chain"),
        )


def show_condition(model: UnboundedTree) -> None:
    with st.expander("For readers of Gallo’s paper"):
        aside(
            f"{model.condition_report()} C measures how quickly a long wait for a spontaneous reference string "
            "becomes unlikely."
        )


def _verdict(above: object) -> None:
    model = None
    with reported():
        model = own_model()
        say(model.summary())
        warn(model.notices)
        show_condition(model)
    with st.container(horizontal=True):
        if kept.value(CHAIN) != OWN:
            use = (CHAIN, OWN)
            st.button("Run this model above", type="primary", disabled=model is None, on_click=kept.keep, args=use)
        if isinstance(above, UnboundedTree) and (copied := fields_of(above)) is not None:
            st.button(
                "Replace the form with the chain above",
                on_click=_fill,
                args=(copied, "Replace your own chain with the one above"),
            )
        if model is not None:
            model_button("unbounded-tree", model)
