"""The app's navigation. Start it with `vlmc`."""

from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from vlmc_app.first_run import announce_first_run
from vlmc_app.shell import run_page
from vlmc_app.visitors import VisitorCookie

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
    built = {name: title for name, title in PAGES.items() if (Path(__file__).parent / f"pages/{name}.py").exists()}
    pages = [st.Page(f"pages/{name}.py", title=title) for name, title in built.items()]
    announce_first_run()
    run_page(st.navigation(pages, position="top"))


app = st.App(main, middleware=[Middleware(VisitorCookie)])

if __name__ == "__main__":
    main()
