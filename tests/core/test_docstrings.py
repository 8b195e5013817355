"""Each public function and result documents its arguments, what it gives, and an example, which pytest runs."""

import ast
import dataclasses
import doctest
import inspect
import re
import tomllib
from pathlib import Path

import pytest

import vlmc_core as vlmc
from scripts.write_reference import METHODS, NAMES, arguments, example, items, parsed, value_of

ROOT = Path(__file__).parents[2]
NOT_ERRORS = [name for name in NAMES if name not in ("InputError", "Cancelled")]
CLASSES = [name for name in NOT_ERRORS if inspect.isclass(value_of(name))]
CALLED = [
    *(name for name in NOT_ERRORS if name not in CLASSES or not dataclasses.is_dataclass(value_of(name))),
    *(f"{name}.{method}" for name, methods in METHODS.items() for method in methods.split()),
]


@pytest.mark.parametrize("name", CALLED)
def test_each_argument_is_documented_with_its_default(name):
    documented, wanted = items(parsed(name), "param"), arguments(name)
    assert sorted(documented) == sorted(wanted)
    for key, item in documented.items():
        assert item.description, key
        if key.startswith("*"):
            continue
        assert item.type_name, key
        default, line = wanted[key].default, re.search(rf"^{key} : (.+)", inspect.getdoc(value_of(name)), re.M)[1]
        if stated := line.partition(", default ")[2]:
            assert stated == repr(default) or ast.literal_eval(stated) == default, key
        else:
            assert default in ((None, ()) if line.endswith(", optional") else (inspect.Parameter.empty,)), key


@pytest.mark.parametrize("name", [name for name in CALLED if name not in CLASSES])
def test_what_a_call_returns_is_documented(name):
    returned = parsed(name).returns
    gives_nothing = inspect.signature(value_of(name)).return_annotation in (None, "None")
    assert bool(returned and returned.type_name and returned.description) != gives_nothing


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_documents_attributes_that_it_has(name):
    kind, documented = value_of(name), items(parsed(name), "attribute")
    assert documented
    for key, item in documented.items():
        assert item.type_name, key
        assert item.description, key
        assert hasattr(kind, key) or key in inspect.get_annotations(kind) or f"self.{key}" in inspect.getsource(kind)


@pytest.mark.parametrize("name", NOT_ERRORS)
def test_each_name_has_an_example_that_the_doctests_run(name):
    value = value_of(name)
    examples = doctest.DocTestParser().get_examples(example(parsed(name)))
    assert examples
    assert not any(each.options.get(doctest.SKIP) for each in examples)
    found = doctest.DocTestFinder().find(inspect.getmodule(value))
    assert any(each.name == f"{value.__module__}.{value.__qualname__}" and each.examples for each in found)


def test_the_package_and_the_citation_state_one_version():
    assert tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"] == vlmc.__version__
    assert f"\nversion: {vlmc.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert f"version {vlmc.__version__}" in (ROOT / "docs" / "how-to" / "citing.md").read_text("utf-8")
