"""Writes docs/reference/api.md from the docstrings of the public names: python scripts/write_reference.py"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from docstring_parser import Docstring, DocstringParam
from docstring_parser.numpydoc import NumpydocParser, Section

import vlmc_core as vlmc
from vlmc_core.former_calls import FORMER_NAMES
from vlmc_core.glossary import GLOSSARY

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "api.md"
OPENING = """\
<!-- Written by scripts/write_reference.py. Change the docstrings, and run it again. -->

# Python reference

This page lists every public name. [The library](../how-to/library.md) shows how they work together. The examples \
assume `import vlmc_core as vlmc`."""

# For each heading, the page that explains it, and its names.
SECTIONS = {
    "Corpora": ("formats.md", "load_example read read_texts Corpus stream Stream"),
    "Results, notices and errors": ("../how-to/library.md", "Result Notice InputError Cancelled"),
    "Counts and passages": ("../how-to/library.md", "transition_counts TransitionCounts concordance Concordance"),
    "Overview of a corpus": ("../methods/overview.md", "overview Overview"),
    "Comparing": ("../methods/compare.md", "compare Comparison fit_joint JointModel slope_penalty SlopePenalty"),
    "Attribution": ("../methods/attribution.md", "classify Classification"),
    "Similarity": ("../methods/similarity.md", "cluster Clustering"),
    "Change over time": ("../methods/timeline.md", "trend Trend change_points ChangePoints"),
    "One tree": (
        "../methods/trees.md",
        "fit_tree TreeModel champion_trees ChampionPath bootstrap_tree TreeBootstrap fit_bayesian BayesianTrees "
        "predict_sequentially SequentialPrediction OnlineTree",
    ),
    "Mixtures": ("../methods/language.md", "fit_mixture MixtureModel"),
    "Covariates": ("../methods/covariates.md", "fit_covariates CovariateModel"),
    "Group trees": (
        "../methods/groups.md",
        "fit_group GroupModel dynamic_effect DynamicEffect ActionLog fit_actions best_policy Policy policy_certainty "
        "PolicyCertainty",
    ),
    "Minimal models": ("../methods/minimal.md", "fit_minimal MinimalModel synonyms SynonymTest"),
    "Perfect simulation": ("../methods/perfect-simulation.md", "perfect_sample PerfectSample UnboundedTree"),
    "Studies": ("../reviewers/papers.md", "reproduce Reproduction"),
    "Saved files": ("files.md", "load Project"),
    "scikit-learn": ("../how-to/library.md", "sklearn.TransitionVectorizer sklearn.AttributionClassifier"),
}
NAMES = [name for _, names in SECTIONS.values() for name in names.split()]

# The methods that are meant for users.
METHODS = {
    "Corpus": "from_sequences to_frame encode select merge sequence with_symbol_names",
    "Result": "summary to_frame plot to_plotly save_figure draw save_report report save to_dict to_json",
    "TransitionCounts": "to_frame",
    "Concordance": "followed_by passages",
    "Comparison": "distances document_map keyness context_gain penalty_path stability",
    "JointModel": "model",
    "Classification": "assign support why rolling evaluate folds_table",
    "TreeModel": (
        "from_laws predict score_corpus simulate fill_gaps stationary_law entropy_rate_bits divergence_rate_bits"
    ),
    "ChampionPath": "model",
    "BayesianTrees": "model node_posterior predict entropy_rate",
    "OnlineTree": "feed new_document model",
    "MixtureModel": "predict score_corpus simulate",
    "CovariateModel": "predict score_corpus simulate",
    "GroupModel": "model guarantee error_bounds",
    "ActionLog": "from_columns",
    "Policy": "action value",
    "MinimalModel": "recut state_frame predict score_corpus simulate",
    "UnboundedTree": "preset from_rule context simulate",
    "sklearn.TransitionVectorizer": "fit transform get_feature_names_out",
    "sklearn.AttributionClassifier": "fit predict decision_function answers",
}

# Each of these arguments is described once on the page, in the words of this function.
COMMON = {
    "depth": "fit_joint",
    "start": "fit_joint",
    **dict.fromkeys(("unit", "seed", "executor", "progress"), "bootstrap_tree"),
}
_COMMON_HEADING = "Common arguments"


def value_of(name: str) -> Any:
    return resolve_name(f"vlmc_core.{name}" if name.startswith("sklearn.") else f"vlmc_core:{name}")


def parsed(name: str) -> Docstring:
    parser = NumpydocParser()
    parser.add_section(Section("Examples", "examples"))  # keeps them as they are written
    return parser.parse(inspect.getdoc(value_of(name)))


def items(docstring: Docstring, kind: str) -> dict[str, DocstringParam]:
    """Its "param" or its "attribute" entries."""
    return {each.arg_name: each for each in docstring.params if each.args[0] == kind}


def example(docstring: Docstring) -> str:
    return next((each.description for each in docstring.meta if each.args == ["examples"]), "")


def arguments(name: str) -> dict[str, inspect.Parameter]:
    """Under today's names, and in today's order."""
    found = dict(inspect.signature(value_of(name)).parameters)
    found.pop("self", None)
    for former, today in FORMER_NAMES.get(name, {}).items():
        default = found.pop(former).default
        if today is not None and default is not None:
            found[today] = found[today].replace(default=default)
    if list(found)[1:4] == ["method", "depth", "penalty"]:  # see `depth_may_come_first`
        found["method"] = found["method"].replace(kind=inspect.Parameter.KEYWORD_ONLY)
    stars = {inspect.Parameter.VAR_KEYWORD: "**"}
    return {stars.get(each.kind, "") + each.name: each for each in sorted(found.values(), key=lambda each: each.kind)}


def call(name: str) -> str:
    """With the defaults, and without the annotations, which would triple its length."""
    found, order = arguments(name), list(items(parsed(name), "param"))
    ordered = sorted(found, key=lambda key: (found[key].kind, order.index(key) if key in order else 0))
    return f"{name}{inspect.Signature([found[key].replace(annotation=inspect.Parameter.empty) for key in ordered])}"


def prose(text: str) -> str:
    """As Markdown, with each paragraph, and each item of a list, on one line."""
    text = re.sub(r"(?<!\n)\n(?!\n|- ) *", " ", text)
    return re.sub(r"(`[^`]*`)|([_*<\[])", lambda found: found[1] or f"\\{found[2]}", text)


def type_text(text: str) -> str:
    return re.sub(r"\b[A-Z]\w+", lambda word: link(word[0]) if word[0] in NAMES else word[0], prose(text))


def title(name: str) -> str:
    """`Trend` and `trend` would otherwise have one anchor."""
    return f"`{name}`" + " (class)" * (name != name.lower() and name.lower() in NAMES)


def link(name: str) -> str:
    anchor = re.sub("[`.()]", "", title(name)).lower().replace(" ", "-")
    return f"[{name}](#{anchor})"


def bullet(item: DocstringParam) -> str:
    kind = (item.type_name or "").partition(", default")[0]  # the call shows the default
    return f"- `{item.arg_name}`{f' ({type_text(kind)})' * bool(kind)}: {prose(item.description or '')}"


def is_common(item: DocstringParam) -> bool:
    return item.arg_name in COMMON and bullet(item) == bullet(_common(item.arg_name))


def _common(argument: str) -> DocstringParam:
    return items(parsed(COMMON[argument]), "param")[argument]


def description(name: str) -> Iterator[str]:
    docstring = parsed(name)
    given = items(docstring, "param").values()
    if given:
        yield "```text\n" + textwrap.fill(call(name), 100, subsequent_indent="    ") + "\n```"
    yield from map(prose, filter(None, [docstring.short_description, docstring.long_description]))
    lines = [bullet(each) for each in given if not is_common(each)]
    if common := ", ".join(f"`{each.arg_name}`" for each in given if is_common(each)):
        lines.append(f"- {common}: See [{_COMMON_HEADING}](#common-arguments).")
    if lines:
        yield from ("**Arguments**", "\n".join(lines))
    if attributes := items(docstring, "attribute").values():
        yield from ("**Attributes**", "\n".join(map(bullet, attributes)))
    if returned := docstring.returns:
        yield f"**Returns** {type_text(returned.type_name or '')}: {prose(returned.description or '')}"
    for paragraph in example(docstring).split("\n\n"):
        yield f"```pycon\n{paragraph}\n```" if paragraph.startswith(">>>") else prose(paragraph)


def entry(name: str) -> Iterator[str]:
    yield f"### {title(name)}"
    yield from description(name)
    for method in METHODS.get(name, "").split():
        yield f"#### `{name}.{method}`"
        like = f"TreeModel.{method}"
        is_repeated = name != "TreeModel" and method in METHODS["TreeModel"].split()
        if is_repeated and value_of(like).__doc__ == value_of(f"{name}.{method}").__doc__:
            yield f"See {link(like)}."
        else:
            yield from description(f"{name}.{method}")


def reference() -> str:
    if differing := {name for name in NAMES if "." not in name} ^ set(vlmc.__all__):
        raise SystemExit(f"SECTIONS and vlmc_core.__all__ differ in {sorted(differing)}.")
    rows = [
        f"| [{heading}]({page}) | {', '.join(map(link, names.split()))} |"
        for heading, (page, names) in SECTIONS.items()
    ]
    parts = [OPENING, "\n".join(["| topic | names |", "| --- | --- |", *rows]), f"## {_COMMON_HEADING}"]
    parts.append("\n".join(bullet(_common(argument)) for argument in COMMON))
    for heading, (_, names) in SECTIONS.items():
        parts += [f"## {heading}", *(part for name in names.split() for part in entry(name))]
    return "\n\n".join(filter(None, parts)) + "\n"


def glossary() -> str:
    rows = [f"| {term} | {about} |" for term, about in sorted(GLOSSARY.items(), key=lambda entry: entry[0].lower())]
    opening = "# Glossary\n\nOn a page, point at a word with a dotted line to read its explanation.\n"
    return "\n".join([opening, "| term | meaning |", "| --- | --- |", *rows]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
    PAGE.with_name("glossary.md").write_text(glossary(), "utf-8")
