"""What every public analysis offers: notices, JSON and a report."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import vlmc_core as vlmc
from tests.core.report.reading import Page, printed_by
from vlmc_app.state.memory import size_of
from vlmc_core.notices import MISREAD, SEVERITIES, Notice, with_notices
from vlmc_core.passages.concordance import concordance

SAMPLES = Path(__file__).parents[2] / "samples"
QUOTED = Notice(
    MISREAD,
    "Possibly misread: the same lines, such as 'Dear Zebedee', recur.",
    "serious",
    "Possibly misread: the same lines recur.",
)
PAYOFFS = [[1, 0], [0, 1], [0.5, 0.5]]


def corpus_of(name, stay, seed):
    laws = {symbol: np.roll([stay, 0.9 - stay, 0.1], code) for code, symbol in enumerate("abc")}
    source = vlmc.TreeModel.from_laws("abc", laws)
    sequences = [source.simulate(250, seed + number) for number in range(8)]
    years = [{"year": str(1900 + number)} for number in range(8)]
    return with_notices(vlmc.Corpus.from_sequences(sequences, name=name, metadata=years), [QUOTED])


@pytest.fixture(scope="module")
def pair():
    return [corpus_of("Ann", 0.7, 0), corpus_of("Bob", 0.3, 100)]


def log_of(corpus):
    states = [corpus.alphabet[code] for code in corpus.symbols]
    log = vlmc.ActionLog.from_columns(states, np.random.default_rng(0).choice(["wait", "go"], len(states)))
    return replace(log, states=with_notices(log.states, corpus.notices))


def weighted(corpus):
    return vlmc.fit_tree(corpus, depth=2, weight="year")


def with_covariate(corpus):
    following = np.roll(corpus.symbols, -1) + np.random.default_rng(0).normal(0, 1, len(corpus))
    return vlmc.fit_covariates(corpus, {"hint": following}, depth=1)


def online(corpus):
    tree = vlmc.OnlineTree("abc", depth=2)
    tree.feed([corpus.alphabet[code] for code in corpus.symbols])
    return tree.model()


WITH_A_SCRIPT = {
    **{
        f"fit_tree {method}": lambda ann, bob, method=method: vlmc.fit_tree(ann, method, 2)
        for method in ("bic", "kt", "context", "bct", "sparse")
    },
    "fit_tree by cross-validation": lambda ann, bob: vlmc.fit_tree(ann, depth=2, choose="cv"),
    "fit_tree with weights": lambda ann, bob: weighted(ann),
    "fit_joint": lambda ann, bob: vlmc.fit_joint([ann, bob]),
    "fit_joint sparse": lambda ann, bob: vlmc.fit_joint([ann, bob], 2, method="sparse"),
    "fit_group": lambda ann, bob: vlmc.fit_group([ann, bob], 2),
    "fit_minimal": lambda ann, bob: vlmc.fit_minimal(ann, 2, together=[["a", "b"]]),
    "fit_mixture": lambda ann, bob: vlmc.fit_mixture(ann, 2),
    "fit_bayesian": lambda ann, bob: vlmc.fit_bayesian(ann, 2),
    "champion_trees": lambda ann, bob: vlmc.champion_trees(ann, 2),
    "bootstrap_tree": lambda ann, bob: vlmc.bootstrap_tree(ann, vlmc.fit_tree(ann, depth=2), replications=20),
    "synonyms": lambda ann, bob: vlmc.synonyms(ann, ["a", "b"]),
    "predict_sequentially": lambda ann, bob: vlmc.predict_sequentially(ann, np.int64(2)),
    "overview": lambda ann, bob: vlmc.overview([ann, bob]),
    "slope_penalty": lambda ann, bob: vlmc.slope_penalty([ann, bob], 3),
}
OF_CORPORA = {
    **WITH_A_SCRIPT,
    "fit_actions": lambda ann, bob: vlmc.fit_actions(log_of(ann), 1),
    "fit_covariates": lambda ann, bob: with_covariate(ann),
    "dynamic_effect": lambda ann, bob: vlmc.dynamic_effect(vlmc.fit_group([ann, bob], 1), "a", "a", "b"),
    "best_policy": lambda ann, bob: vlmc.best_policy(vlmc.fit_group([ann, bob], 1), PAYOFFS, 0.9),
    "policy_certainty": lambda ann, bob: vlmc.policy_certainty([ann, bob], PAYOFFS, 0.9, depth=1, resamples=100),
    "perfect_sample": lambda ann, bob: vlmc.perfect_sample(vlmc.fit_tree(ann, depth=1), 10, 1),
    "scores": lambda ann, bob: vlmc.fit_minimal(ann, 1).score_corpus(vlmc.Corpus.from_sequences(["abcabc"])),
    "fill_gaps": lambda ann, bob: vlmc.fit_tree(ann, depth=1).fill_gaps("ab*c"),
    "entropy_rate": lambda ann, bob: vlmc.fit_bayesian(ann, 1).entropy_rate(100),
    "compare": lambda ann, bob: vlmc.compare([ann, bob], depth=1),
    "classify": lambda ann, bob: vlmc.classify([ann, bob], ann.select([0])),
    "cluster": lambda ann, bob: vlmc.cluster([ann, bob, corpus_of("Cy", 0.5, 200)]),
    "trend": lambda ann, bob: vlmc.trend(ann, "year"),
    "change_points": lambda ann, bob: vlmc.change_points(ann),
}
OTHERS = {
    "reproduce": lambda ann, bob: vlmc.reproduce("minimal-table-1", replications=2),
    "online": lambda ann, bob: online(ann),
    "by hand": lambda ann, bob: vlmc.TreeModel.from_laws("ab", {"a": [0.1, 0.9], "b": [0.5, 0.5]}),
    **{
        f"loaded {kind}": lambda ann, bob, kind=kind: vlmc.load(SAMPLES / f"{kind}-format-1.json")
        for kind in ("tree", "joint", "group", "minimal", "mixture", "covariates", "unbounded")
    },
}
ANALYSES = OF_CORPORA | OTHERS


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_has_notices_json_and_a_report(name, pair, tmp_path, capsys):
    result = ANALYSES[name](*pair)
    assert all(notice.code != "unspecified" or name in OTHERS for notice in result.notices)
    assert all(notice.severity in SEVERITIES for notice in result.notices)
    assert result.warnings == tuple(notice.text for notice in result.notices)
    assert json.loads(result.to_json())["notices"] == [notice.to_dict() for notice in result.notices]
    assert result.warnings.count(QUOTED.text) == (name in OF_CORPORA)

    result.save_report(tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text("utf-8"))
    assert f"VLMC Explorer {vlmc.__version__}" in page.text
    shown = Page(result._repr_html_()).text
    assert all(text in shown for text in (*result.warnings, result.summary().partition(". ")[0]))
    assert all(text in page.text for text in result.warnings)
    if name in OF_CORPORA:
        bare = result.report(text=False)
        assert QUOTED.unquoted in bare
        assert "Zebedee" not in bare
    if name in WITH_A_SCRIPT:
        assert result.to_frame().to_string(index=False, float_format="%.3f") in printed_by(page.script, capsys)


@pytest.mark.parametrize("name", ["fit_tree bic", "fit_joint", "fit_minimal", "fit_mixture", "champion_trees"])
def test_the_corpora_are_not_pickled_or_weighed_with_a_result(name, pair):
    result = ANALYSES[name](*pair)
    assert result.to_report().script.corpora[0].name == "Ann"
    assert b"vlmc_core.corpus.corpus" not in pickle.dumps(result)
    assert size_of(result) == size_of(replace(result))
    assert pickle.loads(pickle.dumps(result)).to_report().script is None


def test_a_seed_that_cannot_be_written_down_gives_no_script(pair):
    assert vlmc.fit_mixture(pair[0], 1, seed=np.random.default_rng(0)).to_report().script is None


def test_the_report_of_a_concordance_can_leave_the_text_out(tmp_path):
    (tmp_path / "a.txt").write_text("the quagga and the zebra")
    found = concordance([vlmc.read(tmp_path / "a.txt", encoder="letters", quiet=True)], [("h",)])
    assert "quagga" in found.report()
    assert "quagga" not in found.report(text=False)
