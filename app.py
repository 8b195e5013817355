"""The app's navigation. Start it with `vlmc`."""

import streamlit as st
from starlette.middleware import Middleware

from vlmc_app.shell.early_imports import import_early
from vlmc_app.shell.first_run import announce_first_run
from vlmc_app.shell.frame import run_page
from vlmc_app.shell.keeping import keep_while_serving
from vlmc_app.shell.passcode import PasscodeGate
from vlmc_app.state.visitors import VisitorCookie

PAGES = {
    "start": "Start",
    "corpora": "Corpora",
    "tree": "Tree",
    "compare": "Compare",
    "groups": "Groups",
    "minimal": "Minimal model",
    "perfect": "Perfect simulation",
    "learn": "Learn",
    "papers": "Papers",
}


def main() -> None:
    pages = [st.Page(f"pages/{name}.py", title=title) for name, title in PAGES.items()]
    announce_first_run()
    run_page(st.navigation(pages, position="top"))


import_early()
app = st.App(main, lifespan=keep_while_serving, middleware=[Middleware(PasscodeGate), Middleware(VisitorCookie)])

if __name__ == "__main__":
    main()
