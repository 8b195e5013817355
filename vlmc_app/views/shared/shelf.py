"""The models that a visitor uploads or writes. They are kept in the workspace, for every page."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.model_draft import ModelDraft, model_of, origin_of
from vlmc_app.state.settings import tree as settings
from vlmc_app.state.snapshot import quoted
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_app.widgets.notation import model_as_shown
from vlmc_app.widgets.widget_keys import renew, while_shown, widget_key
from vlmc_core.corpus.alphabet import NOTATION, Spelling, stored_names
from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.covariates.model import CovariateModel
from vlmc_core.errors import InputError
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.notices import Notice, serious_notices, with_notices
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.single.options import METHOD_NAMES
from vlmc_core.storage.model_files import load_bytes
from vlmc_core.trees.diagram import law_headings
from vlmc_core.trees.fields import encoder_setting
from vlmc_core.trees.law_rows import MAX_SYMBOLS, respelt
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import from_marks
from vlmc_core.trees.protocol import Model
from vlmc_core.wording import plural

Shown = TreeModel | MixtureModel  # on the Tree page
MAX_MODELS = 100
_UPLOADER = "tree.upload"
_METHODS = {
    **METHOD_NAMES,
    "joint": "joint tree",
    "group": "group tree",
    "minimal": "minimal model",
    "covariates": "with covariates",
}


def tree_models() -> dict[str, Shown]:
    """By the label that each has in the Tree page's corpus box."""
    return {
        settings.MODEL_PREFIX + name: model_as_shown(model)
        for name, model in workspace().models.items()
        if isinstance(model, Shown)
    }


def keep_model(model: Model | UnboundedTree, *, overwrite: bool = False) -> None:
    """Add a model, and show it if it is a tree."""
    models = workspace().models
    name = model.name if overwrite else _free_name(model)
    if name not in models and len(models) >= MAX_MODELS:
        raise InputError(f"You have {MAX_MODELS} models, which is the limit. Remove one first.")
    with workspace().change(f"Replace the model “{name}”" if name in models else ""):
        models[name] = (
            replace(model, name=name, symbol_names=stored_names(model.symbol_names))
            if isinstance(model, Shown)
            else model
        )
        if isinstance(model, Shown):
            kept.keep(settings.MODEL, settings.MODEL_PREFIX + name)


def _free_name(model: Model | UnboundedTree) -> str:
    """Several models of one corpus are told apart by their method, and then by their size."""
    taken, name, about = workspace().models, model.name, list[str]()
    if isinstance(model, MixtureModel):
        about = ["mixture", f"depth {model.depth}"]
    elif isinstance(model, TreeModel) and (method := _METHODS.get(str(model.settings.get("method")))):
        about = [", ".join(filter(None, [method, model.weighting])), plural(len(model.contexts), "context")]
    if about and f" ({about[0]}" not in name:
        name = f"{name} ({about[0]})" if f"{name} ({about[0]})" not in taken else f"{name} ({', '.join(about)})"
    return distinct_names([*taken, name])[-1]


def show_shelf() -> None:
    st.subheader("Open a model", anchor=False)
    about = (
        "Choose a model file from the Export menu or from `vlmc fit --json`. A joint or group model gives a tree "
        "for each corpus."
    )
    key = widget_key(_UPLOADER)
    if st.file_uploader("Model file", ["json"], key=key, help=about, on_change=_take_at_once, args=(key,)) is not None:
        with reported():  # a file that is still here was refused, and this says why
            _take(key)
            st.rerun()
    for name, model in workspace().models.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(gap=None):
                say(name)
                if not isinstance(model, Shown):
                    aside("Its contexts can be of any length. See it on the Perfect simulation page.")
            if isinstance(model, Shown):
                st.button(
                    "Show",
                    key=f"tree.open.{name}",
                    on_click=kept.keep,
                    args=(settings.MODEL, settings.MODEL_PREFIX + name),
                )
            st.button("Remove", key=f"tree.remove.{name}", on_click=_remove, args=(name,))


def _take_at_once(key: str) -> None:
    """Before the page runs, as a visitor who leaves it meanwhile would lose the file."""
    with suppress(InputError):
        _take(key)


def _take(key: str) -> None:
    if (file := st.session_state.get(key)) is None:
        return
    models = list(_models_in(load_bytes(file.getvalue(), place=file.name), file.name.removesuffix(".json")))
    with workspace().change():
        for model in models:
            keep_model(model)
    renew(_UPLOADER)  # which empties it


def _remove(name: str) -> None:
    workspace().models.pop(name, None)


def _models_in(loaded: Any, stem: str) -> Iterator[Model | UnboundedTree]:
    if isinstance(loaded, Shown):
        yield replace(loaded, name=stem) if loaded.name == "model" else loaded
    elif isinstance(loaded, CovariateModel):
        text = (
            "These probabilities are averaged over the covariates. To see their effects, fit the corpus under "
            "Covariates."
        )
        tree = replace(loaded.tree, settings={"method": "covariates", **encoder_setting(loaded.encoder)})
        yield with_notices(tree, [*serious_notices([loaded]), Notice("covariates_averaged", text)])
    elif isinstance(loaded, UnboundedTree):
        yield loaded
    else:
        owners = getattr(loaded, "corpora", None) or getattr(loaded, "groups", [stem])
        if len(owners) + len(workspace().models) > MAX_MODELS:
            fits = len(owners) <= MAX_MODELS
            remedy = "Remove some of your models first." if fits else "Save the trees that you need one at a time."
            raise InputError(
                f"This file holds {plural(len(owners), 'tree')}, and you can keep {MAX_MODELS} models in all. {remedy}"
            )
        yield from map(loaded.model, range(len(owners)))


# Writing a model by hand, in a table.

_SYMBOLS, _TABLE, _COPY, _HELD = "tree.draft.symbols", "tree.draft.table", "tree.draft.copy", "tree.draft.held"
_SAVE = "tree.draft.save"


class _Held(NamedTuple):
    """The table keeps its edits apart from its data, so any other change to the draft needs a new table."""

    first: ModelDraft
    edited: ModelDraft


def show_editor(shown: TreeModel | None) -> None:
    st.subheader("Write a model", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name_box, symbols_box = st.container(width=190), st.container()
        if shown is not None:
            _offer_copy(shown)
    draft, origin = _draft(), None
    with suppress(InputError):  # it is reported under the table
        origin = model_as_shown(copied) if (copied := cached(origin_of, draft)) else None
    spelling = Spelling(draft.alphabet, {NOTATION: "marks"} if origin and NOTATION in origin.symbol_names else {})
    encoder = origin.encoder if origin else {}
    with name_box:
        name = kept.text("Name", settings.DRAFT_NAME).strip() or str(settings.DRAFT_NAME.default)
    with symbols_box:
        _pick_symbols(draft, spelling, encoder)
    _table(draft, spelling, encoder)
    hints = {
        "Write each context with its oldest symbol first.": True,
        "You can type x for × and || for ‖.": spelling.in_marks,
        "A row's probabilities, such as 0.4 or 1/3, add up to 1; an empty cell is 0.": True,
        "This copy reads text as its original does. A row that you edit loses its counts.": draft.origin is not None,
        f"To bring back the column of {quoted(list(map(spelling.sign, draft.set_aside)))}, add the symbol again.": bool(
            draft.set_aside
        ),
    }
    aside(" ".join(hint for hint, applies in hints.items() if applies))
    asked = st.session_state.get(_SAVE, False)
    with reported():
        try:
            model = cached(model_of, draft, name, origin)
        except InputError:
            st.session_state[_SAVE] = False
            raise
        warn(model.notices)
        if asked:
            st.session_state[_SAVE] = False
            keep_model(model, overwrite=True)
            st.rerun()
        # The click is noted at once, as another request may end this run before it gets here.
        label = "Replace the model of this name" if name in workspace().models else "Save and show"
        st.button(label, type="primary", on_click=st.session_state.__setitem__, args=(_SAVE, True))


def _draft() -> ModelDraft:
    return ModelDraft.read(kept.value(settings.DRAFT))


def _keep(draft: ModelDraft, words: str) -> None:
    if draft != _draft():
        with workspace().change(words):
            kept.keep(settings.DRAFT, draft.record())


def _offer_copy(shown: TreeModel) -> None:
    label, icon = "Copy the tree above", ":material/content_copy:"
    if _draft().would_be_lost(list(workspace().models.values())):
        with st.popover(label, icon=icon, key=widget_key(_COPY)):
            say("The copy takes the place of your table, which you have not saved as a model.")
            asked = st.button("Replace my table", type="primary")
    else:
        asked = st.button(label, icon=icon)
    if asked:
        with reported():
            with workspace().change(f"Copy “{shown.name}” into the table"):
                kept.keep(settings.DRAFT, ModelDraft.copy_of(shown).record())
                kept.keep(settings.DRAFT_NAME, shown.name if shown.counts is None else f"{shown.name}, edited")
            renew(_COPY)  # which closes it
            st.rerun()


def _pick_symbols(draft: ModelDraft, spelling: Spelling, encoder: Mapping[str, Any]) -> None:
    key = widget_key(_SYMBOLS, draft.alphabet, list(draft.set_aside), spelling.in_marks)

    @while_shown
    def reshape() -> None:
        chosen = dict.fromkeys(
            " " if symbol == "␣" else from_marks(symbol, encoder) for symbol in st.session_state[key]
        )
        renew(_SYMBOLS)
        _keep(_draft().with_symbols(list(chosen)), "Change the symbols of the model that you are writing")

    st.multiselect(
        "Symbols",
        list(dict.fromkeys([*draft.alphabet, *draft.set_aside])),
        draft.alphabet,
        format_func=lambda symbol: f"“{spelling.sign(symbol)}”" if spelling.in_marks else spelling.sign(symbol),
        key=key,
        on_change=reshape,
        accept_new_options=True,
        max_selections=MAX_SYMBOLS,
        help="Type a symbol and press Enter to add it. ␣ stands for a space.",
    )


def _table(draft: ModelDraft, spelling: Spelling, encoder: Mapping[str, Any]) -> None:
    if widget_key(_TABLE, spelling.in_marks) not in st.session_state or st.session_state[_HELD].edited != draft:
        renew(_TABLE)
        st.session_state[_HELD] = _Held(draft, draft)
    key, first = widget_key(_TABLE, spelling.in_marks), st.session_state[_HELD].first
    columns = ["context", *law_headings(draft.alphabet, spelling.names)]

    @while_shown
    def edited() -> None:
        if st.session_state[_HELD].edited != _draft():
            st.toast("This table was changed in another tab. It is now up to date, so make your edit again.")
            return
        new = first._replace(rows=_with_edits(first.rows, columns, st.session_state[key]))
        touched = [row[0] for row in new.rows if row not in _draft().rows and row[0]]
        st.session_state[_HELD] = _Held(first, new)
        _keep(new, f"Edit the row for {quoted(touched)}" if touched else "")

    # As text, since a column of numbers ignores 0,4 and 1/3, and silently cuts 7 down to its maximum.
    cells = [[f"{cell:.4g}" if isinstance(cell, int | float) else cell for cell in row] for row in first.rows]
    cells = [[context and respelt(context, spelling, draft.alphabet, encoder), *law] for context, *law in cells]
    frame = pd.DataFrame(cells, columns=columns, dtype="string")
    st.data_editor(frame, key=key, num_rows="dynamic", hide_index=True, on_change=edited, placeholder="")


def _with_edits(rows: list[list[Any]], columns: list[str], edits: dict[str, Any]) -> list[list[Any]]:
    """A cell that was not edited keeps all its digits."""
    changes = {int(number): cells for number, cells in edits["edited_rows"].items()}
    old = [
        [changes.get(number, {}).get(column, cell) for column, cell in zip(columns, row, strict=True)]
        for number, row in enumerate(rows)
        if number not in edits["deleted_rows"]
    ]
    return old + [[cells.get(column) for column in columns] for cells in edits["added_rows"]]
