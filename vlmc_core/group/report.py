"""The report of a group tree."""

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.group.findings import PICKED, group_findings
from vlmc_core.group.gaps import PERMUTATIONS
from vlmc_core.group.likeness import group_likeness
from vlmc_core.group.model import GroupModel
from vlmc_core.report.page import (
    WITHOUT_TEXTS,
    Figure,
    NodeNotes,
    Report,
    Section,
    Table,
    Tree,
    describer_for,
    opening_sentences,
)
from vlmc_core.report.script import Script
from vlmc_core.result import provenance_of
from vlmc_core.wording import plural

_REFERENCE = "Belloni, A. and Oliveira, R. I. (2017). Approximate group context tree. Annals of Statistics 45, 355–385."
_RADII = {"1": "their Definition 1", "2": "their Definition 2", "variance": "their Section 8.3"}
_MAX_LAWS = 30  # in a node's panel
_SCRIPT = """
given["norms"] = [float(norm) for norm in given["norms"]]
show(vlmc.fit_group(corpora, **given))
"""


def group_report(model: GroupModel) -> Report:
    corpora, describer, groups = provenance_of(model).corpora, describer_for(model, 0, "ragged"), model.groups
    findings = group_findings(model, describer)
    named = {finding.context: finding.next for finding in findings}
    cut = f" These are the first {_MAX_LAWS} groups." * (len(groups) > _MAX_LAWS)

    def notes(context: Context) -> NodeNotes:
        laws = map(LawColumn.of_counts, model.groups[:_MAX_LAWS], model.counts[model.index[context]])
        return NodeNotes(model.describe(context) + cut, list(laws), named.get(context))

    sections = [Section("The shared tree", [Tree(model.diagram(), describer, notes, "Each bar pools the groups.")])]
    if len(groups) > 1:
        likeness = group_likeness(model)
        sections.append(Section("Which groups are alike?", [likeness.summary(), Figure(likeness.draw())]))
    what = f"We fitted one context tree (Belloni and Oliveira 2017) to {plural(len(groups), 'group')},"
    methods, script = opening_sentences(what, corpora, "namely"), None
    if corpora:
        methods.append(_rule_sentences(model))
        given = {name: model.settings[name] for name in ("radius", "metric", "norms", "slack", "delta")}
        given |= {"depth": model.depth, "scale": model.scale, **provenance_of(model).given}
        script = Script("groups.py", corpora, _SCRIPT, given)
    else:
        methods.append(
            "The groups share one context tree (Belloni and Oliveira 2017), with contexts of up to "
            f"{plural(model.depth, 'symbol')}, a scale of {model.scale:g} and a slack of {model.slack:g}."
        )
    if model.test is not None and model.test.p_value is not None:
        methods.append(
            f"To test the gaps, {plural(model.test.units, model.test.unit)} were shuffled among the groups "
            f"{PERMUTATIONS} times, or in every possible way if there were few. The p-values allow for all the gaps."
        )
    return Report(
        title=f"The tree that {plural(len(groups), 'group')} share" if len(groups) > 1 else "The tree of one group",
        headline=model.outline(),
        lead=[*filter(None, [model.verdict()]), *[PICKED] * bool(findings)],
        findings=findings,
        key=describer.key,
        notices=model.notices,
        sections=[*sections, Section("Nodes and their pooled probabilities", [Table(model.to_frame())])],
        methods=" ".join([*methods, model.guarantee(), *[WITHOUT_TEXTS] * (not corpora)]),
        references=[_REFERENCE],
        script=script,
    )


def _rule_sentences(model: GroupModel) -> str:
    rule = model.settings
    first, second = map(float, rule["norms"])
    return (
        f"Contexts had up to {plural(model.depth, 'symbol')}, and none crossed a document boundary. "
        f"The radii were those of {_RADII[str(rule['radius'])]}, in the {rule['metric']} metric, "
        f"with norms {first:g} and {second:g} "
        f"over groups, δ = {rule['delta']:g} and slack {model.slack:g}. They were multiplied by {model.scale:g}"
        f"{', which was chosen on held-out data' * bool(rule['scale_held_out'])}."
    )
