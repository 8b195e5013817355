"""The app's navigation. Start it with `vlmc`."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware

from vlmc_app.shell.first_run import announce_first_run, start_warming_up
from vlmc_app.shell.frame import run_page
from vlmc_app.shell.passcode import PasscodeGate
from vlmc_app.shell.saving import keep_while_serving
from vlmc_app.shell.server import import_early, let_callbacks_finish, send_in_batches
from vlmc_app.state.visitors import VisitorCookie

MENUS = {
    "": {"start": "Start", "corpora": "Corpora", "overview": "Overview", "tree": "Tree", "compare": "Compare"},
    "Many texts": {"attribution": "Attribution", "similarity": "Similarity", "timeline": "Timeline"},
    "More models": {"groups": "Groups", "minimal": "Minimal model", "perfect": "Perfect simulation"},
    "How it works": {"learn": "Learn", "papers": "Papers"},
}
PAGES = {name: title for pages in MENUS.values() for name, title in pages.items()}


def main() -> None:
    menus = {
        menu: [st.Page(f"pages/{name}.py", title=title) for name, title in pages.items()]
        for menu, pages in MENUS.items()
    }
    page = st.navigation(menus, position="top")
    if page.url_path:  # Start waits for no kernel
        announce_first_run()
    run_page(page)


@asynccontextmanager
async def while_serving(app: object) -> AsyncIterator[None]:
    send_in_batches()
    let_callbacks_finish()
    start_warming_up()
    async with keep_while_serving(app):
        yield


import_early()
app = st.App(main, lifespan=while_serving, middleware=[Middleware(PasscodeGate), Middleware(VisitorCookie)])

if __name__ == "__main__":
    main()
