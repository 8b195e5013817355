"""The models that a visitor uploads or writes. They are kept in the workspace, for every page."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from vlmc_app.state.settings import tree as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets import kept
from vlmc_app.widgets.messages import aside, reported, say
from vlmc_app.widgets.renewal import renew, widget_key
from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.covariates.model import CovariateModel
from vlmc_core.errors import InputError
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.storage.model_files import load_bytes
from vlmc_core.trees.fields import encoder_setting
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.protocol import Model

Shown = TreeModel | MixtureModel  # on the Tree page
MOST_MODELS = 100
_UPLOADER = "tree.upload"


def tree_models() -> dict[str, Shown]:
    """By the label that each has in the Tree page's corpus box."""
    return {
        settings.MODEL_PREFIX + name: model for name, model in workspace().models.items() if isinstance(model, Shown)
    }


def keep_model(model: Model | UnboundedTree, *, overwrite: bool = False) -> None:
    """Add a model, and show it if it is a tree."""
    models = workspace().models
    name = model.name if overwrite else distinct_names([*models, model.name])[-1]
    if name not in models and len(models) >= MOST_MODELS:
        raise InputError(f"You have {MOST_MODELS} models, which is the limit. Remove one first.")
    with workspace().change(f"Replace the model “{name}”" if name in models else ""):
        models[name] = replace(model, name=name) if isinstance(model, Shown) else model
        if isinstance(model, Shown):
            kept.keep(settings.CORPUS, settings.MODEL_PREFIX + name)


def show_shelf() -> None:
    st.subheader("Open a model", anchor=False)
    about = "A file from a Model button or from `vlmc fit --json`. A joint or group model gives a tree for each corpus."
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
                    aside("It has no depth bound. See it on the Perfect simulation page.")
            if isinstance(model, Shown):
                st.button(
                    "Show",
                    key=f"tree.open.{name}",
                    on_click=kept.keep,
                    args=(settings.CORPUS, settings.MODEL_PREFIX + name),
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
        note = "These laws are averaged over the covariates. To see their effects, fit the corpus under Covariates."
        yield replace(loaded.tree, warnings=(note,), settings=encoder_setting(loaded.encoder))
    elif isinstance(loaded, UnboundedTree):
        yield loaded
    else:
        owners = getattr(loaded, "corpora", None) or getattr(loaded, "groups", [stem])
        if len(owners) + len(workspace().models) > MOST_MODELS:
            raise InputError(f"This file holds {len(owners):,} trees, and you can keep {MOST_MODELS} models in all.")
        yield from map(loaded.model, range(len(owners)))
