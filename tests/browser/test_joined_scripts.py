"""Joined modules must do in Chromium what the modules mean."""

from pathlib import Path

import pytest

import vlmc_app
from vlmc_app.components.scripts import joined

APP = Path(vlmc_app.__file__).parent
ENTRIES = [script for script in sorted(APP.rglob("*.js")) if script.with_suffix(".css").exists()]
LOAD = "const module = await import(URL.createObjectURL(new Blob([text], { type: 'text/javascript' })));"


@pytest.fixture
def blank(browser):
    with browser.new_page() as page:
        yield page


def join(folder, **modules):
    for name, text in modules.items():
        (folder / f"{name}.js").write_text(text)
    return joined(folder / "entry.js")


def test_a_module_runs_once_and_keeps_its_private_names(blank, tmp_path):
    text = join(
        tmp_path,
        log="export const log = [];\nexport class Unused {}",
        left='import { log } from "./log.js";\nconst own = "L";\nexport function left() { log.push(own); }',
        entry='import { left } from "./left.js";\nimport {\n  log,\n  Unused,\n} from "./log.js";\nconst own = "E";\n'
        "export default function () { left(); return [...log, own]; }",
    )
    assert blank.evaluate(f"async (text) => {{ {LOAD} return module.default(); }}", text) == ["L", "E"]


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.stem)
def test_each_component_loads(blank, entry):
    assert blank.evaluate(f"async (text) => {{ {LOAD} return typeof module.default; }}", joined(entry)) == "function"


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ('import { a } from "./entry.js";', "entry.js imports itself"),
        ('import { a as b } from "./other.js";', "renames an import"),
        ('import * as all from "./other.js";', "Use named imports"),
        ('import { a } from "package";', "Use named imports"),
        ("export let a = 1;", "export each declaration"),
        ("export { a };", "export each declaration"),
        ("export default 1;", "export each declaration"),
    ],
)
def test_what_cannot_be_joined_is_refused(tmp_path, part, message):
    with pytest.raises(ValueError, match=message):
        join(tmp_path, entry='import { a } from "./part.js";', part=part)
