"""The form in which a visitor writes an unbounded tree."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import model_button
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_core.perfect.presets import unbounded_preset
from vlmc_core.perfect.typed_model import CONDITIONS, MOST_CASES, fields_of, listed_symbols, model_of
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.wording import listing, shorten

_KEY = "perfect.own"
_MOST_CHARACTERS = 2_000
_FAMILIES = {"power": "a + b·k^c", "exponential": "a + b·c^k", "table": "A table of values"}
_RANGES = {
    "epsilon": (0.0, 1.0),
    "offset": (0.0, 1e6),
    "scale": (0.0, 1e6),
    "exponent": (0.0, 10.0),
    "base": (1.0, 100.0),
    "cases": (0, MOST_CASES),
}


def own_model() -> UnboundedTree:
    return cached(model_of, _fields())


def _fields() -> dict[str, Any]:
    """As kept, whether or not the form is on screen. A value that does not fit gives way to the default."""

    def fits(name: str, value: Any, default: Any) -> bool:
        if type(value) is not type(default):
            return False
        if name in _RANGES:
            return _RANGES[name][0] <= value <= _RANGES[name][1]
        choices = _FAMILIES if name == "family" else CONDITIONS if name.endswith(".when") else None
        return len(value) <= _MOST_CHARACTERS if choices is None else value in choices

    defaults, settings = fields_of(unbounded_preset("section-3.2")) or {}, workspace().settings
    given = {name: settings.get(f"{_KEY}.{name}") for name in defaults}
    return {name: given[name] if fits(name, given[name], default) else default for name, default in defaults.items()}


def _fill(fields: Mapping[str, Any]) -> None:
    for name, value in fields.items():
        kept.keep(f"{_KEY}.{name}", value)


def show_form(above: object) -> None:
    """`above` is the page's model, which the form can copy, or None if it is the form's own."""
    fields = _fields()

    def bound(name: str) -> dict[str, Any]:
        """`_fields` has already chosen between the kept value and the default."""
        return kept.bound(f"{_KEY}.{name}", fields[name], lambda value: False)

    def text(label: str, name: str, **options: Any) -> None:
        st.text_input(label, max_chars=_MOST_CHARACTERS, **bound(name), **options)

    def number(label: str, name: str, **options: Any) -> None:
        low, high = _RANGES[name]
        st.number_input(label, low, high, format="%g", **bound(name), **options)

    def choice(label: str, name: str, labels: dict[str, str], **options: Any) -> None:
        kept.select(label, f"{_KEY}.{name}", list(labels), fields[name], format_func=labels.__getitem__, **options)

    tree, rule = st.columns([4, 5], gap="large")
    with tree:
        st.subheader("The tree", anchor=False)
        aside("A context is the k symbols since the last reference string w, then w, and ℓ(k) older symbols.")
        with st.container(horizontal=True):
            text("Alphabet", "alphabet", help="The symbols, with spaces or commas between them.")
            text("Reference string w", "reference", help="One or more symbols, oldest first.")
        with st.container(horizontal=True):
            text("ε-regular symbols", "regular", help="Each has a chance of at least ε after every past. Include w's.")
            number("ε", "epsilon", step=0.05, help="The chance that each ε-regular symbol appears spontaneously.")
        with st.container(horizontal=True, wrap=False):
            choice("ℓ(k), rounded down", "family", _FAMILIES, width=175)
            if fields["family"] == "table":
                text("ℓ(0), ℓ(1), …", "values", help="The last value holds for every larger k.")
            else:
                number("a", "offset", step=1.0)
                number("b", "scale", step=0.5)
                number("c", "exponent" if fields["family"] == "power" else "base", step=0.05)
    with rule:
        st.subheader("The laws", anchor=False)
        symbols = shorten(listing(listed_symbols(fields["alphabet"])), 40)
        aside(f"The first case that fits a context gives its chances of {symbols}. Write contexts oldest symbol first.")
        for row in range(fields["cases"] + 1):
            hidden: dict[str, Any] = {"label_visibility": "collapsed"}
            count, when, value, law = st.columns([0.5, 5, 2.5, 4], vertical_alignment="center")
            count.markdown(f"**{row + 1}**")
            if row == fields["cases"]:
                when.markdown("otherwise")
                with law:
                    text("Chances otherwise", "otherwise", **hidden)
                continue
            with when:
                choice(f"Case {row + 1}", f"{row}.when", CONDITIONS, **hidden)
            with value:
                if fields[f"{row}.when"] not in ("odd", "even"):
                    text(f"Value in case {row + 1}", f"{row}.value", **hidden)
            with law:
                text(f"Chances in case {row + 1}", f"{row}.law", **hidden)
        _case_buttons(fields)
    _verdict(above)


def _case_buttons(fields: Mapping[str, Any]) -> None:
    count = fields["cases"]
    added = {"cases": count + 1, f"{count}.law": fields.get(f"{count}.law") or fields["otherwise"]}
    with st.container(horizontal=True):
        st.button("Add a case", icon=":material/add:", disabled=count == MOST_CASES, on_click=_fill, args=(added,))
        st.button(
            f"Remove case {count}" if count else "Remove a case",
            icon=":material/remove:",
            disabled=not count,
            on_click=_fill,
            args=({"cases": count - 1},),
        )


def _verdict(above: object) -> None:
    model = None
    with reported():
        model = own_model()
        say(model.summary())
        warn(model.warnings)
        if model.meets_condition:
            aside(model.condition_report())
    with st.container(horizontal=True):
        if workspace().settings.get("perfect.model") != "own":
            use = ("perfect.model", "own")
            st.button("Run this model above", type="primary", disabled=model is None, on_click=kept.keep, args=use)
        if isinstance(above, UnboundedTree) and (copied := fields_of(above)) is not None:
            st.button("Replace the form with the chain above", on_click=_fill, args=(copied,))
        if model is not None:
            model_button("unbounded-tree", model)
