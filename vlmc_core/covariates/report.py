"""The report of a tree with covariates. It has no script, as a script carries no columns or tiers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Context
from vlmc_core.covariates.effects import clear_effects, curve_chart, curves, effect_sentence
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.report.page import (
    Figure,
    NodeNotes,
    Report,
    Section,
    Table,
    Tree,
    describer_for,
    opening_sentences,
    split_summary,
)
from vlmc_core.result import provenance_of
from vlmc_core.wording import listing, plural, quoted

if TYPE_CHECKING:
    from vlmc_core.covariates.model import CovariateModel

_REFERENCE = "Zanin Zambom, Kim and Garcia (2022). Variable length Markov chain with exogenous covariates."
_CAPTION = "Each bar shows what follows a context, on average over the covariates."
_MAX_CURVES = 4


def covariates_report(model: CovariateModel) -> Report:
    nodes = model.tree.whole_nodes
    largest = {
        context: max(own, key=lambda curve: curve.swings.max())
        for context, names in clear_effects(model).items()
        if (own := [curve for curve in curves(model, context) if curve.covariate.name in names])
    }

    def notes(context: Context) -> NodeNotes:
        row = nodes.index[context]
        law = LawColumn(model.name, nodes.probabilities[row], None if nodes.counts is None else nodes.counts[row])
        if context not in largest:
            return NodeNotes("No covariate has a clear effect here.", [law])
        return NodeNotes(effect_sentence(model, context, largest[context]), [law])

    sections = [Section("The tree", [Tree(model.diagram(), describer_for(model), notes, _CAPTION)])]
    if figures := [
        Figure(curve_chart(model, curve), effect_sentence(model, context, curve))
        for context, curve in list(largest.items())[:_MAX_CURVES]
    ]:
        sections.append(Section("The clearest effects", figures))
    names = listing([quoted(covariate.name) for covariate in model.covariates], 10)
    methods = [
        *opening_sentences("We fitted a context tree with covariates", provenance_of(model).corpora),
        f"Each context has a logistic regression of the next symbol on recent values of {names} (Zanin Zambom, Kim "
        "and Garcia 2022). Likelihood-ratio tests chose the contexts and the lags.",
        *(
            f"The effect of {quoted(each.name)} also had to pass a permutation test over "
            f"{plural(each.test.units, each.test.unit)}."
            for each in model.covariates
            if each.test is not None and each.test.p_value is not None
        ),
        f"The log-likelihood is {model.log_likelihood:,.3f}, with {plural(model.n_parameters, 'parameter')}.",
    ]
    headline, *lead = split_summary(model.summary())
    return Report(
        title=f"The tree of {model.name}, with covariates",
        headline=headline,
        lead=lead,
        notices=model.notices,
        sections=[*sections, Section("The coefficients", [Table(model.to_frame())])],
        methods=" ".join(methods),
        references=[_REFERENCE],
    )
