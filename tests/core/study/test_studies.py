"""The verdicts, the joint paper's measures, and what every study must do."""

import json
import math
from itertools import product

import numpy as np
import pytest
from scipy.stats import chi2_contingency

import vlmc_core as vlmc
from tests.core.helpers import PicklingPool
from vlmc_core.drawing.for_page import to_plotly
from vlmc_core.errors import Cancelled
from vlmc_core.joint.paper.trials import binary_source, paper_pair, pearson
from vlmc_core.papers import STUDIES, find_study, reproduce
from vlmc_core.study.chart import plots, study_chart
from vlmc_core.study.rows import AGREES, DIFFERS, NO_FIGURE, TOO_FEW, fact_row, mean_row, share_row
from vlmc_core.study.sources import divergence_rate, entropy_rate

SIMULATED = [name for name in STUDIES if name not in ("group-section-7", "smc-rhythm", "bic-kt-time")]


@pytest.mark.parametrize(("chance", "runs"), list(product([0.007, 0.4, 0.97], [10, 1000])))
def test_two_runs_of_one_experiment_are_seldom_said_to_differ(chance, runs):
    rng = np.random.default_rng(1)
    verdicts = [share_row("", rng.random(runs) < chance, rng.binomial(1000, chance) / 1000).verdict for _ in range(999)]
    assert verdicts.count(DIFFERS) <= 10


def test_verdicts():
    assert share_row("", np.arange(1000) < 600, 0.5).verdict == DIFFERS
    assert share_row("", np.arange(1000) < 540, 0.5).verdict == AGREES
    assert share_row("", [True]).verdict == NO_FIGURE
    assert share_row("", [True] * 4, 0.5).verdict == TOO_FEW
    assert share_row("", [True] * 4).error > 0.1
    assert mean_row("", [1.0, 60.0], 3.0).verdict == TOO_FEW
    sample = [1.0, 3.0] * 50
    assert mean_row("", sample).error == pytest.approx(math.sqrt(1 / 99), rel=1e-12)
    assert [mean_row("", sample, exact=value).verdict for value in (2.05, 2.2, 2.4)] == [AGREES, TOO_FEW, DIFFERS]
    assert mean_row("", sample, 2.2, rounding=0.1).verdict == AGREES
    assert mean_row("", [2.0], 2.0).verdict == TOO_FEW
    assert [fact_row("", ours, True).verdict for ours in (True, False)] == [AGREES, DIFFERS]
    assert fact_row("", True, True, settled=False).verdict == TOO_FEW


@pytest.mark.parametrize(("lengths", "paper"), [([6, 7, 7, 8, 8], 5.16), ([6] * 5, 5.72)])
def test_five_runs_do_not_settle_a_moderate_gap(lengths, paper):
    row = mean_row("", lengths, paper, paper_replications=100)
    assert (row.verdict, row.error > 0) == (TOO_FEW, True)


def test_each_verdict_follows_from_the_columns_shown():
    table = reproduce("group-table-3", quick=True).readable()
    for *cells, verdict in zip(*(table[n] for n in ("gap", "margin", "full run's margin", "verdict")), strict=True):
        if verdict != NO_FIGURE:
            gap, margin, full = (float(cell.rstrip("%")) for cell in cells)
            assert {AGREES: gap <= full, TOO_FEW: full <= gap <= margin, DIFFERS: gap >= margin}[verdict]


def test_a_quick_run_does_not_confirm_that_no_penalty_is_better():
    rows = [row for row in reproduce("joint-section-5.3", replications=20).rows if "no λ finds" in row.label]
    assert [row.verdict for row in rows] == [TOO_FEW] * 3


def test_the_european_tree_needs_ragged_counts(folha, publico):
    rows = {row.label: row.ours for row in reproduce("smc-rhythm", replications=1, corpora=[folha, publico]).rows}
    for claim in ("some penalty gives the published tree", "most runs pick it"):
        assert [rows[f"{counts}, European: {claim}"] for counts in ("Ragged counts", "Equal positions")] == [1, 0]
    assert rows["Ragged counts, European: the gain from splitting 2"] == pytest.approx(51.82, abs=0.005)


def test_pearson_matches_scipy():
    table = np.array([[31, 9, 4], [12, 20, 7]])
    assert pearson(*table) == pytest.approx(chi2_contingency(table, correction=False).statistic, rel=1e-12)


def test_rates_match_a_sum_over_all_pasts():
    chances = {"1": 0.3, "12": 0.6, "22": 0.8}
    fitted = {"2": [5, 9], "21": [0, 4], "111": [7, 1], "211": [0, 0]}
    pasts = ["".join(past) for past in product("12", repeat=3)]

    def after(table, past):
        return next(value for context, value in table.items() if past.endswith(context))

    laws = np.array([[after(chances, past), 1 - after(chances, past)] for past in pasts])
    guesses = np.array([(np.array(after(fitted, past)) + 0.5) / (sum(after(fitted, past)) + 1) for past in pasts])
    step = np.zeros((8, 8))
    for row, column in product(range(8), range(2)):
        step[row, pasts.index(pasts[row][1:] + "12"[column])] = laws[row, column]
    weights = np.linalg.matrix_power(step, 500)[0]

    source, leaves = binary_source("X", chances), {tuple(past): np.array(row) for past, row in fitted.items()}
    assert divergence_rate(source, leaves) == pytest.approx(weights @ (laws * np.log(laws / guesses)).sum(1), rel=1e-9)
    assert entropy_rate(source) == pytest.approx(-weights @ (laws * np.log(laws)).sum(1), rel=1e-9)


def test_the_pairs_share_what_the_paper_says():
    assert paper_pair("printed").shared == paper_pair("amended").shared == {("1", "2"), ("2", "2")}
    assert paper_pair("unfavourable").shared == {("1",)}


def test_figure_2_reproduces():
    verdicts = [row.verdict for row in reproduce("joint-figure-2", quick=True).rows]
    assert (verdicts.count(DIFFERS), verdicts.count(AGREES) > len(verdicts) / 2) == (0, True)


def test_figure_1_reproduces_only_when_amended():
    rows = [row for row in reproduce("joint-figure-1", quick=True).rows if "both trees" in row.label]
    assert [row.paper for row in rows] == [0.22, 0.76] * 2
    assert [row.verdict == DIFFERS for row in rows] == [True, True, False, False]


@pytest.mark.parametrize("name", SIMULATED)
def test_a_study_is_the_same_on_any_workers_and_can_be_drawn(name):
    seen = []
    result = reproduce(name, replications=2, seed=5, progress=seen.append)
    with PicklingPool(3) as pool:
        assert reproduce(name, replications=2, seed=5, executor=pool).to_dict() == result.to_dict()
    assert seen == sorted(seen)
    assert seen[-1] == pytest.approx(1, abs=1e-9)
    labels = [row["label"] for row in json.loads(result.to_json())["rows"]]
    assert len(set(labels)) == len(labels) == len(result.to_frame())
    assert {row.panel for row in result.rows} - {""} == {panel.title for panel in result.panels}
    for plot in plots(result.panels, result.rows):
        drawn = {trace.name: trace.x if plot.lines else trace.y for trace in to_plotly(study_chart(plot)).data}
        assert all(list(drawn[series.name or "ours"]) == series.ours for series in plot.series)


@pytest.mark.parametrize("name", [*SIMULATED, "bic-kt-time"])
def test_a_study_stops_when_cancelled(name):
    def cancel(done):
        assert done < 1
        raise Cancelled

    with pytest.raises(Cancelled):
        reproduce(name, replications=2, progress=cancel)


def test_the_seed_matters():
    one, other = (reproduce("joint-figure-2", replications=3, seed=seed).rows for seed in (1, 2))
    assert one != other


def test_the_time_study_times_each_size():
    rows = reproduce("bic-kt-time", replications=1).rows
    assert sum(row.label.endswith("milliseconds") and row.ours > 0 for row in rows) == 8
    assert [row.ours for row in rows if row.label.endswith("stored")] == [31, 31, 63, 63]  # depths 4 and 5, in full


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("figure-9", {}, "joint-figure-1"),
        ("joint-figure-1", {"replications": 0}, "from 1 to"),
        ("joint-figure-1", {"seed": -1}, "seed"),
        ("joint-figure-1", {"corpora": [vlmc.Corpus.from_sequences(["ab"])]}, "simulates its own"),
        ("group-section-7", {}, "needs 2 corpora"),
    ],
)
def test_bad_input(name, options, message):
    with pytest.raises(vlmc.InputError, match=message):
        reproduce(name, **options)


def test_every_study_cites_its_paper():
    for study in map(find_study, STUDIES):
        assert "“" in study.citation
        assert study.question.endswith("?")
        assert 1 <= study.quick_replications <= study.replications
