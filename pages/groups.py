import streamlit as st

from vlmc_app.state.settings import groups as settings
from vlmc_app.views.groups.choice import show_choice
from vlmc_app.views.groups.pair import show_pair
from vlmc_app.views.groups.policy import show_policy
from vlmc_app.views.groups.tree import show_shared_tree
from vlmc_app.widgets import kept

VIEWS = {"shared": show_shared_tree, "pair": show_pair, "choice": show_choice, "policy": show_policy}

with st.container(horizontal=True):
    heading = st.container(width="stretch")
    view = kept.select("View", settings.VIEW, width=215)
VIEWS[view](heading)
