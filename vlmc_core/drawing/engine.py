"""Runs the Graphviz that pygraphviz bundles."""

import os
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

_graphviz_lock = threading.Lock()  # Graphviz keeps global state


def render(source: str, format: str) -> bytes:
    import pygraphviz

    with _graphviz_lock:
        _load_fonts()
        graph = pygraphviz.AGraph(string=source)
        try:
            return graph.draw(format=format, prog="dot")
        finally:
            graph.close()


@cache
def _load_fonts() -> None:
    """The bundled Fontconfig complains on standard error of a newer system's settings, once and harmlessly."""
    import pygraphviz

    with suppress(OSError), Path(os.devnull).open("w") as nowhere:
        errors = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            pygraphviz.AGraph(string="graph { a }").draw(format="png", prog="dot")
        finally:
            os.dup2(errors, 2)
            os.close(errors)
