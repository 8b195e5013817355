"""The order in which a page reaches the screen."""

import time


def let_browser_paint() -> None:
    """What has been sent so far gets a frame of its own.

    A browser draws all that arrives together at once, so a tree would wait for the slower charts and tables under it.
    """
    time.sleep(0.1)
