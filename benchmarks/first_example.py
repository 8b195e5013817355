"""From the click on the first example to its tree, in Chromium: python -m benchmarks.first_example"""

from functools import partial
from typing import Any

from benchmarks.timing import hardware, seconds
from tests.browser import driving


def open_example(page: Any, name: str) -> None:
    page.locator(f".st-key-example-{name} button:visible").click()
    driving.node(page, "2").first.wait_for()


def main() -> None:
    print(hardware())
    with driving.serving() as (_, url), driving.chromium() as browser:
        for name, label in (
            ("simulated-pair", "a simulated pair, which warms the server"),
            ("reagan-obama", "Reagan against Obama, read and encoded on the click"),
            ("reagan-obama", "the same, for the next visitor"),
        ):
            page = driving.new_visitor(browser, url)
            driving.visit(page)
            print(f"{label}: {seconds(partial(open_example, page, name)):.1f} s")
            driving.settle(page)
            page.context.close()


if __name__ == "__main__":
    main()
