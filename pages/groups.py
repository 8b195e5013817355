import streamlit as st

from vlmc_app.views.groups.choice import show_choice
from vlmc_app.views.groups.pair import show_pair
from vlmc_app.views.groups.policy import show_policy
from vlmc_app.views.groups.tree import show_shared_tree
from vlmc_app.widgets import kept

VIEWS = {
    "Shared tree": show_shared_tree,
    "Two trees": show_pair,
    "Dynamic choice": show_choice,
    "Dynamic programming": show_policy,
}

with st.container(horizontal=True):
    heading = st.container(width="stretch")
    view = kept.select("View", "groups.view", list(VIEWS), width=215)
VIEWS[view](heading)
