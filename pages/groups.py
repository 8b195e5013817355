import streamlit as st

from vlmc_app.state.settings import groups as settings
from vlmc_app.views.groups.choice import show_choice
from vlmc_app.views.groups.pair import show_pair
from vlmc_app.views.groups.policy import show_policy
from vlmc_app.views.groups.tree import offer_examples, show_shared_tree
from vlmc_app.widgets import kept
from vlmc_app.widgets.texts import page_top

VIEWS = {"shared": show_shared_tree, "pair": show_pair, "choice": show_choice, "policy": show_policy}

offer_examples()
row, answer = page_top()
with answer.container(horizontal=True):
    heading = st.container(width="stretch")
    view = kept.select("View", settings.VIEW, width=215)
VIEWS[view](row, heading)
