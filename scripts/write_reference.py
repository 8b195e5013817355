"""Writes docs/reference/api.md from the docstrings of the public names: python scripts/write_reference.py"""

# ruff: noqa: E501

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import vlmc_core as vlmc
from vlmc_core.glossary import GLOSSARY

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "api.md"
OPENING = """\
<!-- Written by scripts/write_reference.py. Change the docstrings, and run it again. -->

# Reference

Every name in `vlmc_core.__all__`. [The library](../how-to/library.md) has the conventions, and what all results can do."""

# A heading, the page that explains it, and its names.
SECTIONS = [
    (
        "Corpora",
        "formats.md",
        "load_example read read_texts stream Stream Corpus concordance Concordance transition_counts TransitionCounts",
    ),
    ("Overview", "../methods/overview.md", "overview Overview"),
    ("Comparing", "../methods/compare.md", "compare Comparison fit_joint JointModel slope_penalty SlopePenalty"),
    ("Attribution", "../methods/attribution.md", "classify Classification"),
    ("Similarity", "../methods/similarity.md", "cluster Clustering"),
    ("Change over time", "../methods/timeline.md", "trend Trend change_points ChangePoints"),
    (
        "One tree",
        "../methods/trees.md",
        "fit_tree TreeModel champion_trees ChampionPath bootstrap_tree TreeBootstrap fit_bayesian BayesianTrees predict_sequentially SequentialPrediction OnlineTree",
    ),
    ("Mixtures", "../methods/language.md", "fit_mixture MixtureModel"),
    ("Covariates", "../methods/covariates.md", "fit_covariates CovariateModel"),
    (
        "Group trees",
        "../methods/groups.md",
        "fit_group GroupModel dynamic_effect DynamicEffect ActionLog fit_actions best_policy Policy policy_certainty PolicyCertainty",
    ),
    ("Minimal models", "../methods/minimal.md", "fit_minimal MinimalModel synonyms SynonymTest"),
    ("Perfect simulation", "../methods/perfect-simulation.md", "perfect_sample PerfectSample UnboundedTree"),
    ("Studies", "../reviewers/papers.md", "reproduce Reproduction"),
    ("Files, notices and errors", "files.md", "load Project Result Notice InputError Cancelled"),
]
# The members that are meant for users. A class that is listed without `__init__` is made by its class methods.
MEMBERS = {
    "Corpus": "from_sequences merge sequence select with_symbol_names",
    "TreeModel": "from_laws predict score_corpus simulate fill_gaps stationary_law entropy_rate_bits",
    "OnlineTree": "__init__ feed new_document model",
    "ActionLog": "from_columns",
    "UnboundedTree": "preset from_rule context simulate",
}


def call(name: str, function: Any) -> str:
    """A call with its defaults, and without the annotations, which would triple its length."""
    found = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in found if each.name != "self"]
    return f"{name}{inspect.Signature(bare)}"


def paragraphs(value: Any) -> Iterator[str]:
    for paragraph in (inspect.getdoc(value) or "").split("\n\n"):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        else:
            yield re.sub(r"(`[^`]*`)|([_*<])", lambda found: found[1] or f"\\{found[2]}", " ".join(paragraph.split()))


def entry(name: str) -> Iterator[str]:
    value, members = getattr(vlmc, name), MEMBERS.get(name, "").split()
    yield f"### `{name}`"
    if not inspect.isclass(value) or "__init__" in members:
        yield "```text\n" + textwrap.fill(call(name, value), 100, subsequent_indent="    ") + "\n```"
    yield from paragraphs(value)
    methods = {member: getattr(value, member) for member in members if member != "__init__"}
    if methods:
        yield "\n".join(f"- `{call(member, method)}`: {prose(method)}" for member, method in methods.items())


def prose(method: Any) -> str:
    """Without the examples, or the lines that lead to them."""
    return " ".join(each for each in paragraphs(method) if not each.endswith(("```", ":")))


def reference() -> str:
    listed = sorted(name for *_, names in SECTIONS for name in names.split())
    if listed != sorted(vlmc.__all__):
        raise SystemExit(f"SECTIONS and vlmc_core.__all__ differ in {sorted({*listed} ^ {*vlmc.__all__})}.")
    parts = [OPENING]
    for heading, page, names in SECTIONS:
        parts.append(f"## [{heading}]({page})")
        parts += [part for name in names.split() for part in entry(name)]
    return "\n\n".join(parts) + "\n"


def glossary() -> str:
    rows = [f"| {term} | {about} |" for term, about in sorted(GLOSSARY.items(), key=lambda entry: entry[0].lower())]
    opening = "# Glossary\n\nOn a page, point at a word with a dotted line to read its explanation.\n"
    return "\n".join([opening, "| term | meaning |", "| --- | --- |", *rows]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
    PAGE.with_name("glossary.md").write_text(glossary(), "utf-8")
