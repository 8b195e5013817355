"""A page's main job, with a heading that is never blank."""

from collections.abc import Callable
from typing import TypeVar

from streamlit.delta_generator import DeltaGenerator

from vlmc_app.widgets.messages import finding
from vlmc_core.errors import InputError

Value = TypeVar("Value")


def headed_job(
    heading: DeltaGenerator, question: str, job: Callable[[], Value | None], *, waiting: str, refused: str
) -> Value | None:
    """What `job` gives, which is None until it ends. Until then, or if it refuses its input, the heading says so."""
    try:
        result = job()
    except InputError:
        with heading:
            finding(question, refused)
        raise
    if result is None:
        with heading:
            finding(question, waiting)
    return result
