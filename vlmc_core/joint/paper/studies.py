"""Figures 1 and 2 and Section 5.3 of Galves, Garivier and Gassiat: joint estimation, and its penalty."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from vlmc_core.joint.paper.trials import BIC, Marks, paper_pair, trials
from vlmc_core.study.rows import FEWEST_RUNS, Row, clear_of, count_verdicts, fact_row, mean_row, share_row
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.wording import listing

CITATION = "Galves, Garivier and Gassiat, “Joint estimation of intersecting context tree models”"
METHODS = ("Separate", "Joint")

# In the order of `Marks`: six shares, then two rates in nats a symbol.
_FIGURE_1 = {
    "Separate": (0.51, 0.44, 0.22, 0.20, 0.31, 0.31, 6.7e-3, 5.7e-3),
    "Joint": (0.80, 0.78, 0.76, 0.77, 0.90, 0.90, 3.2e-3, 2.3e-3),
}
_FIGURE_2 = {
    "Separate": (0.97, 0.89, 0.86, 0.84, 0.84, 0.82, 1.0e-3, 1.3e-3),
    "Joint": (0.60, 0.76, 0.39, 0.40, 0.40, 0.39, 1.7e-3, 2.0e-3),
}
_SHARES = ("X's tree", "Y's tree", "both trees", "shared contexts", "contexts specific to X", "contexts specific to Y")
_RATES = ("X", "Y")
_BOTH = Marks._fields.index("both_trees")

_RATE = "A divergence rate is what the fitted probabilities lose in prediction, beyond the true ones."
_CONVENTIONS = (
    "As in the paper, trees are complete, their depth has no bound, and a context of length k counts every position "
    "after the first k. The other pages score the same positions at every depth, which is safer with many documents.",
    "The separate method calls a context shared when both trees have it and Pearson's χ² is below 3.84, and then "
    "pools its counts. The paper tuned its threshold and does not print it, so the separate method's shared and "
    "specific contexts, and its divergence rates, need not match.",
    "For the divergence rates we add a half to each count, or a symbol that a sample never showed would make a rate "
    "infinite. The paper does not say how it avoids that.",
)


def _rows(
    run: Run, pair: str, paper: Mapping[str, Sequence[float]], panels: Sequence[Panel], case: str = "", part: int = 0
) -> dict[str, list[Row]]:
    """Each method's rows, in the order of `Marks`. A study that names its `case` has two of them."""
    done = run.replicate(partial(trials, paper_pair(pair), [BIC]), part, 2 if case else 1)
    rows = {}
    for index, method in enumerate(METHODS):
        who = f"{case}, {method.lower()}" if case else method
        marks = list(zip(zip(*(outcome[0][index] for outcome in done), strict=True), paper[method], strict=True))
        rows[method] = [
            share_row(f"{who}: {what} right", hits, printed, rounding=0.005).at(panels[0].title, what, method)
            for what, (hits, printed) in zip(_SHARES, marks, strict=False)
        ] + [
            mean_row(f"{who}: divergence rate of {what}", rates, printed, rounding=5e-5).at(
                panels[1].title, what, method
            )
            for what, (rates, printed) in zip(_RATES, marks[len(_SHARES) :], strict=True)
        ]
    return rows


def _panels(ending: str = "") -> list[Panel]:
    return [Panel(f"Found exactly{ending}", "Share of runs"), Panel(f"Divergence rates{ending}", "Nats a symbol")]


def _both_trees(rows: Mapping[str, list[Row]]) -> str:
    separate, joint = (rows[method][_BOTH] for method in METHODS)
    return f"{separate.ours:.0%} separately and {joint.ours:.0%} jointly"


def _verdicts(rows: Mapping[str, list[Row]]) -> str:
    return count_verdicts(row for own in rows.values() for row in own)


def _figure_1(run: Run) -> Findings:
    as_printed, as_amended = _panels(", with the printed probabilities"), _panels(", with 3/5 and 3/4")
    printed = _rows(run, "printed", _FIGURE_1, as_printed, "As printed", 0)
    amended = _rows(run, "amended", _FIGURE_1, as_amended, "With 3/5 and 3/4", 1)
    headline = (
        "The paper finds both trees in 22% of runs separately and 76% jointly. Its printed probabilities give "
        f"{_both_trees(printed)}; with two of them amended, {_both_trees(amended)}."
    )
    misprint = (
        f"Of Figure 1's 16 numbers, {_verdicts(printed)} with the probabilities that Section 5.1 prints (1/3 after "
        "12, and 2/3 after 22). With the probabilities that Section 5.2 gives those two contexts (3/5 and 3/4), "
        f"{_verdicts(amended)}. We take the printed probabilities for a misprint, and show both."
    )
    rows = [row for case in (printed, amended) for own in case.values() for row in own]
    panels = [as_printed[0], as_amended[0], as_printed[1], as_amended[1]]
    return Findings(rows, panels, (misprint, *_CONVENTIONS), headline)


def _figure_2(run: Run) -> Findings:
    panels = _panels()
    rows = _rows(run, "unfavourable", _FIGURE_2, panels)
    headline = (
        f"With close sources, the share of runs that find both trees is {_both_trees(rows)}. The paper has 86% and 39%."
    )
    return Findings([row for own in rows.values() for row in own], panels, _CONVENTIONS, headline)


FIGURE_1 = Study(
    title="Figure 1: a favourable case",
    question="When two sources share contexts, is it better to fit them together?",
    citation=f"{CITATION}, Section 5.1 and Figure 1.",
    design=(
        "Two binary sources, X and Y, have the contexts 1, 12 and 22. They share their probabilities at 12 and 22, "
        "and differ at 1. Each run draws 500 symbols from X and 1,000 from Y, and fits them separately and jointly "
        f"by BIC. {_RATE}"
    ),
    replications=1000,
    quick_replications=100,
    run=_figure_1,
)
FIGURE_2 = Study(
    title="Figure 2: an unfavourable case",
    question="When two sources are close but not alike, does fitting them together hurt?",
    citation=f"{CITATION}, Section 5.2 and Figure 2.",
    design=(
        "X has the contexts 1 and 2, and Y has 1, 12 and 22. They share their probabilities at 1, and are close "
        "elsewhere. Each run draws 1,000 symbols from X and 1,500 from Y, and fits them separately and jointly by "
        f"BIC. {_RATE}"
    ),
    replications=1000,
    quick_replications=200,
    run=_figure_2,
)


# Section 5.3 of Galves, Garivier and Gassiat: can another penalty beat BIC's?

FACTORS = (0.5, 0.7, 1.0, 1.4, 2.0, 3.0, 4.0)
_AT_BIC = FACTORS.index(1.0)
_PAIRS = {"printed": "Figure 1 as printed", "amended": "Figure 1 amended", "unfavourable": "Figure 2"}
_AXIS = "λ, the penalty as a multiple of BIC's"
_RIGHT = {method: Panel(f"{method}: both trees right", "Share of runs", _AXIS, log_x=True) for method in METHODS}
_RATE_PANELS = {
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
    panels = [panel[method] for method in reversed(METHODS) for panel in (_RIGHT, _RATE_PANELS)]
    return Findings(claims + curves, panels, notes, headline)


def _curves(name: str, method: str, right: np.ndarray, rates: np.ndarray) -> list[Row]:
    rows = []
    for column, factor in enumerate(FACTORS):
        case = f"{name}, {method.lower()}, λ = {factor:g}"
        rows.append(share_row(f"{case}: both trees right", right[:, column]).at(_RIGHT[method].title, factor, name))
        rows.append(mean_row(f"{case}: divergence rate", rates[:, column]).at(_RATE_PANELS[method].title, factor, name))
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
