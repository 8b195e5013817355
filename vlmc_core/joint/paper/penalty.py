"""Section 5.3 of Galves, Garivier and Gassiat: can another penalty beat BIC's?"""

from functools import partial

import numpy as np

from vlmc_core.joint.paper.sources import paper_pair
from vlmc_core.joint.paper.studies import CITATION, METHODS
from vlmc_core.joint.paper.trials import BIC, trials
from vlmc_core.study.rows import FEWEST_RUNS, Row, clear_of, fact_row, mean_row, share_row
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.wording import listing

FACTORS = (0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 4.0)
_AT_BIC = FACTORS.index(1.0)
_PAIRS = {"printed": "Figure 1 as printed", "amended": "Figure 1 amended", "unfavourable": "Figure 2"}
_AXIS = "λ, the penalty as a multiple of BIC's"
_RIGHT = {method: Panel(f"{method}: both trees right", "Share of runs", _AXIS, log_x=True) for method in METHODS}
_RATES = {
    method: Panel(f"{method}: divergence rate, X plus Y", "Nats a symbol", _AXIS, log_x=True, log_y=True)
    for method in METHODS
}


def _sweep(run: Run) -> Findings:
    claims: list[Row] = []
    curves: list[Row] = []
    best_factors, beaten = [], []
    for part, (pair, name) in enumerate(_PAIRS.items()):
        done = run.replicate(partial(trials, paper_pair(pair), [BIC * factor for factor in FACTORS]), part, len(_PAIRS))
        for index, method in reversed(list(enumerate(METHODS))):
            marks = [[trial[index] for trial in outcome] for outcome in done]
            right = np.array([[own.both_trees for own in row] for row in marks])
            rates = np.array([[own.divergence_x + own.divergence_y for own in row] for row in marks])
            curves += _curves(name, method, right, rates)
            if method == "Joint":
                best_factors.append(FACTORS[int(rates.mean(axis=0).argmin())])
                near, no_better = _near_claim(name, rates, run.full), _bic_claim(name, right, run.full)
                claims += [*near, *no_better]
                beaten += [name] * (not no_better[0].ours)
    headline = (
        f"In the three examples, the joint fit predicts best at λ = {listing([f'{best:g}' for best in best_factors])}. "
        + (
            f"Another λ finds both trees more often than BIC in {listing(beaten)}."
            if beaten
            else "No λ clearly finds both trees more often than BIC."
            if run.full
            else "It takes more runs to tell whether another λ finds both trees more often than BIC."
        )
    )
    notes = (
        "The section prints no numbers. It reports that the ideal λ was never far from 1, and that BIC could not be "
        "improved much. The yes-or-no rows are our reading of those two claims.",
        "A λ counts as better than 1 when, on the same samples, it wins by more than three standard errors. A "
        "quick run may miss a gain that a full run sees, so it leaves the claim open when it sees none.",
        "The paper looked for λ with the slope heuristic. We sweep λ against the known truth, which no heuristic for "
        "a fixed λ can beat. “Amended” is Figure 1 with 3/5 and 3/4 at its shared contexts.",
    )
    panels = [panel[method] for method in reversed(METHODS) for panel in (_RIGHT, _RATES)]
    return Findings(claims + curves, panels, notes, headline)


def _curves(name: str, method: str, right: np.ndarray, rates: np.ndarray) -> list[Row]:
    rows = []
    for column, factor in enumerate(FACTORS):
        case = f"{name}, {method.lower()}, λ = {factor:g}"
        rows.append(share_row(f"{case}: both trees right", right[:, column]).at(_RIGHT[method].title, factor, name))
        rows.append(mean_row(f"{case}: divergence rate", rates[:, column]).at(_RATES[method].title, factor, name))
    return rows


def _near_claim(name: str, rates: np.ndarray, full: bool) -> list[Row]:
    """The claim, and the number that decides it."""
    near = np.array([0.5 < factor < 2 for factor in FACTORS])
    inside, outside = (own[:, own.mean(axis=0).argmin()] for own in (rates[:, near], rates[:, ~near]))
    lead = mean_row(f"{name}: divergence at the best λ outside that range, less the best inside", outside - inside)
    settled = full or (len(rates) >= FEWEST_RUNS and clear_of(lead, 0))
    label = f"{name}: the joint fit diverges least at a λ between 0.5 and 2"
    return [fact_row(label, lead.ours > 0, True, settled=settled), lead]


def _bic_claim(name: str, right: np.ndarray, full: bool) -> list[Row]:
    """By McNemar's test of each other λ against BIC's. A short run can miss a gain."""
    others, bic = np.delete(right, _AT_BIC, axis=1), right[:, [_AT_BIC]]
    wins, losses = (others & ~bic).sum(axis=0), (~others & bic).sum(axis=0)
    errors = np.sqrt(np.maximum(wins + losses, 1))
    best = int(((wins - losses) / errors).argmax())
    label = f"{name}: both trees right at the strongest other λ, less at λ = 1"
    gain = Row(
        label, None, float(wins[best] - losses[best]) / len(right), float(errors[best]) / len(right), unit="share"
    )
    beaten = gain.ours > 0 and clear_of(gain, 0)
    label = f"{name}: no λ finds both trees more often than λ = 1"
    return [fact_row(label, not beaten, True, settled=full or clear_of(gain, 0)), gain]


SECTION_5_3 = Study(
    title="Section 5.3: the penalty",
    question="Can another penalty do better than BIC's?",
    citation=f"{CITATION}, Section 5.3.",
    design=(
        "The examples of Figures 1 and 2, with BIC's penalty multiplied by a factor λ from 0.5 to 4. "
        "Each run draws one pair of samples, and fits it at every λ."
    ),
    replications=1000,
    quick_replications=50,
    run=_sweep,
)
