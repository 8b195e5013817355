"""Figure 8 of Gallo's paper: how far back the algorithm goes, against ε."""

from dataclasses import replace

import numpy as np

from vlmc_core.perfect.paper.depths import exact_mean_depth
from vlmc_core.perfect.presets import figure_8_model
from vlmc_core.perfect.rule import Case
from vlmc_core.perfect.sample import perfect_samples
from vlmc_core.replication import stage
from vlmc_core.study.rows import Row, count_verdicts, fact_row, mean_row
from vlmc_core.study.study import Findings, Panel, Run, Study

EPSILONS = tuple(tenths / 10 for tenths in range(2, 11))
DEPTH = Panel("Steps back to θ, against ε", y="Mean of |θ[0]|", x="ε")
_REPLICATIONS = 10_000
_OWN, _OTHER = "P(2) = ε", "P(2) = (1 + ε) / 2"

_NOTES = (
    "The paper shows Figure 8 as a curve and prints none of its values, so there is no number of its own to check. "
    "Each mean is judged against the exact value, which a linear system gives for this chain.",
    "The paper says that this chain has the largest regeneration times of all in which 2 is ε-regular. We check that "
    "against one other such chain, run by run, on the same uniforms.",
    "As printed, Algorithm 2 evaluates F before it asks whether any site is left, and so reads past the window's end. "
    "We ask first.",
)


def _figure_8(run: Run) -> Findings:
    means: list[Row] = []
    others: list[Row] = []
    never_further = True
    for part, epsilon in enumerate(EPSILONS):
        model = figure_8_model(epsilon)
        quicker = replace(model, rule=(Case(((1 - epsilon) / 2, (1 + epsilon) / 2)),))
        own, other = (
            perfect_samples(
                chain,
                1,
                run.replications,
                np.random.default_rng([run.seed, part]),
                executor=run.executor,
                progress=stage(run.progress, 2 * part + index, 2 * len(EPSILONS)),
            ).depths
            for index, chain in enumerate((model, quicker))
        )
        never_further &= bool((other <= own).all())
        mean = mean_row(f"ε = {epsilon:g}", own, exact=exact_mean_depth(epsilon), paper_replications=_REPLICATIONS)
        means.append(mean.at(DEPTH.title, epsilon, _OWN))
        others.append(mean_row(f"ε = {epsilon:g}, with {_OTHER}", other).at(DEPTH.title, epsilon, _OTHER))
    claim = fact_row(
        f"No run goes further back with {_OTHER}", never_further, True, settled=run.full or not never_further
    )
    headline = (
        f"The mean of |θ| falls from {means[0].ours:.1f} at ε = 0.2 to {means[3].ours:.1f} at ε = 0.5. "
        f"Against the {len(means)} exact means, {count_verdicts(means)}."
    )
    return Findings([*means, claim, *others], [DEPTH], _NOTES, headline)


FIGURE_8 = Study(
    title="Figure 8: how far back a run goes",
    question="How far into the past must the algorithm go, as spontaneous symbols become rare?",
    citation="Gallo, “Chains with unbounded variable length memory: perfect simulation and visible regeneration "
    "scheme”, Section 9.2 and Figure 8.",
    design="The tree has the reference string 2 and ℓ(k) = k. After every context a 2 has chance ε, and only 2 is "
    "ε-regular. For each ε from 0.2 to 1, Algorithm 2 samples the symbol at time 0, and we average how far back its "
    "regeneration time θ is. A second chain, with more 2s, runs on the same uniforms.",
    replications=_REPLICATIONS,
    quick_replications=2_000,
    run=_figure_8,
)
