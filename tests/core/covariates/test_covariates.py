import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.special import log_softmax

import vlmc_core as vlmc
from tests.core.covariates.planted import AFTER_1, INTERCEPT, SLOPE, planted
from tests.core.helpers import notice_codes
from vlmc_core.covariates.effects import curve_chart, curves, kept_frame
from vlmc_core.covariates.model import CovariateModel
from vlmc_core.covariates.regression import regress
from vlmc_core.covariates.sources import offered, values_in
from vlmc_core.storage.project import Project, pack, unpack
from vlmc_core.trees.protocol import Model

SAMPLE = Path(__file__).parents[2] / "samples" / "covariates-format-1.json"


def table(tmp_path, text, **options):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    return vlmc.read(tmp_path / "t.csv", tier="s", quiet=True, **options)


def shown(corpus, name):
    labels, codes = values_in(corpus, name)
    return [labels[code] for code in codes]


def test_the_fit_of_mixvlmc(shared):
    power = vlmc.read(shared / "sequences/power_week5.csv", tier="high")
    model = vlmc.fit_covariates(power, ["day"])
    rows = {"".join(row["context"]): row for row in model.to_dict()["contexts"]}
    assert {context: sum(row["counts"]) for context, row in rows.items()} == {"000": 432, "100": 32, "10": 37, "1": 504}
    expected = {"000": [-2.813042, 2.177964, -4.448526, 2.417832], "10": [-1.856298], "1": [2.535411]}
    for context, coefficients in expected.items():
        assert rows[context]["coefficients"][0] == pytest.approx(coefficients, abs=1e-5)
    assert model.predict("100", {"day": [1, 1, 1]})["1"] == pytest.approx(1 / (1 + np.exp(19.566069 - 18.387414)))
    assert (model.log_likelihood, model.n_parameters) == (pytest.approx(-256.023074, abs=1e-5), 8)
    assert "After 100" in model.warnings[0]
    strict = vlmc.fit_covariates(power, ["day"], significance=0.01)
    assert (strict.contexts, strict.log_likelihood) == ((("0",), ("1",)), pytest.approx(-264.4011, abs=1e-4))


@pytest.mark.parametrize("seed", range(3))
def test_a_multinomial_regression_agrees_with_a_general_optimiser(seed):
    rng = np.random.default_rng(seed)
    design, outcomes = rng.normal(3, 2, size=(200, 2)), rng.choice([0, 2, 5], 200)
    rows, classes = np.column_stack([np.ones(200), design]), np.searchsorted([0, 2, 5], outcomes)

    def loss(flat):
        return -log_softmax(rows @ np.r_[np.zeros(3), flat].reshape(3, 3).T, axis=1)[np.arange(200), classes].sum()

    best, fit = minimize(loss, np.zeros(6)), regress(design, outcomes)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert fit.coefficients.ravel() == pytest.approx(best.x, abs=1e-3)


def test_a_planted_effect_is_recovered_and_simulated():
    corpus, values = planted(20_000, 1)
    model = vlmc.fit_covariates(corpus, values, choose="bic")
    again = vlmc.Corpus.from_sequences([model.simulate(20_000, 2, covariates=values)])
    for fitted in (model, vlmc.fit_covariates(again, values, choose="bic")):
        assert fitted.contexts == (("0",), ("1",))
        assert fitted.effects[0].regression.coefficients[0] == pytest.approx([INTERCEPT, SLOPE, 0], abs=0.12)
        assert [list(effects.p_values) for effects in fitted.effects] == [["push"], []]
        assert fitted.predict("1")["1"] == pytest.approx(AFTER_1, abs=0.02)
    (curve,) = curves(model, ("0",))
    assert curve.laws[:, 1] == pytest.approx(1 / (1 + np.exp(-INTERCEPT - SLOPE * curve.x)), abs=0.03)
    assert "After “0”, the chance of “1” goes from" in model.summary()


def test_an_idle_covariate_is_kept_at_about_the_level():
    fits = [vlmc.fit_covariates(*planted(600, seed), depth=1, significance=0.2).by_context for seed in range(150)]
    kept = [("idle" in fit[("0",)].p_values) + (fit[("1",)].lags > 0) for fit in fits if ("0",) in fit]
    assert np.mean(kept) / 2 == pytest.approx(0.2, abs=0.07)  # three standard errors


def test_a_sparse_context_is_seldom_called_clear_without_cause():
    rng, small = np.random.default_rng(0), 0
    for _ in range(200):
        corpus = vlmc.Corpus.from_sequences([rng.integers(2, size=60)])
        model = vlmc.fit_covariates(
            corpus, {"x": rng.choice(list("abcdefgh"), 60)}, significance=1, min_size=1, depth=1
        )
        small += sum(effects.p_values["x"] <= 0.05 for effects in model.effects)
    assert small / 400 < 0.05


def test_separation_and_collinear_columns_get_a_finite_fit_and_a_note():
    push = np.random.default_rng(0).normal(size=500)
    corpus = vlmc.Corpus.from_sequences([np.r_[0, push[:-1] > 0].astype(int)])
    model = vlmc.fit_covariates(corpus, {"push": push, "twice": 2 * push + 1}, depth=1)
    assert notice_codes(model)[:2] == ["aliased_covariates", "separation"]
    assert "'twice'" in model.warnings[0]
    assert model.predict("0", {"push": [1], "twice": [3]})["1"] == pytest.approx(1)
    assert model.surprisal_bits(corpus, {"push": -push, "twice": push}).max() < np.log2(2 * 500)
    assert np.isfinite(model.to_frame()["coefficient"]).all()


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(2, 4))
def test_predict_agrees_with_score_and_saving_changes_nothing(seed, size):
    rng = np.random.default_rng(seed)
    symbols = rng.choice(size, 400, p=rng.dirichlet(np.full(size, 2))).astype(str).tolist()
    values = {"x": np.where(rng.random(400) < 0.02, np.nan, rng.normal(size=400)), "who": rng.choice(list("abc"), 400)}
    corpus = vlmc.Corpus.from_sequences([symbols])
    model = vlmc.fit_covariates(corpus, values, significance=0.5, min_size=1)
    reopened = CovariateModel.from_dict(json.loads(model.to_json()))
    assert reopened.to_dict() == model.to_dict()
    bits = reopened.surprisal_bits(corpus, values)
    for now in range(60):
        context = model.tree.context_of(symbols[:now])
        nodes = model.tree.whole_nodes if model.tree.runs_out(symbols[:now]) else model.tree.nodes
        total = nodes.counts[nodes.index[context]].sum()
        chance = model.predict(symbols[:now], {name: own[:now] for name, own in values.items()})[symbols[now]]
        assert 2 ** -bits[now] == pytest.approx((total * chance + 0.5) / (total + len(model.alphabet) / 2))


def test_one_rare_symbol_does_not_hide_the_memory_of_the_others():
    corpus, values = planted(3_000, 0)
    symbols = corpus.sequence(0)
    symbols[100] = "rare"
    model = vlmc.fit_covariates(vlmc.Corpus.from_sequences([symbols]), values, choose="bic")
    assert "push" in model.by_context[("0",)].p_values


def test_columns_stay_in_step_over_empty_cells_and_in_a_project(tmp_path):
    corpus = table(tmp_path, "s,x,duration\na,1,0.1\n,2,0.2\nb,,0.3\na,4,0.4\n")
    assert shown(corpus, "x") == ["1", "", "4"]
    assert shown(unpack(pack(Project({"t": corpus})), place="p").corpora["t"], "x") == ["1", "", "4"]
    assert offered(corpus) == ["x", "duration", "place"]


def test_fields_tiers_and_places_are_covariates(tmp_path):
    corpus = table(tmp_path, "id,s,who\n1,a,Ana\n1,b,Ana\n2,a,Rui\n", document_column="id")
    assert shown(corpus, "who") == ["Ana", "Ana", "Rui"]
    (tmp_path / "verse.txt").write_text("to be or\nnot to", "utf-8")
    verse = vlmc.read(tmp_path / "verse.txt", encoder="word-lengths", quiet=True)
    assert list(map(float, shown(verse, "place"))) == [1, 2, 3, 1, 2]
    words = [("Dogs", "NOUN", "nsubj"), ("bark", "VERB", "root")]
    lines = [f"{n}\t{form}\t_\t{pos}\t_\t_\t0\t{rel}\t_\t_\n" for n, (form, pos, rel) in enumerate(words, 1)]
    (tmp_path / "t.conllu").write_text("".join(lines) + "\n", "utf-8")
    assert shown(vlmc.read(tmp_path / "t.conllu", encoder="pos", quiet=True), "deprel")[:2] == ["nsubj", "root"]


def test_a_document_s_field_is_never_called_clear():
    rng = np.random.default_rng(0)
    texts = [(rng.random(2_000) < habit).astype(int) for habit in (0.2, 0.8)]
    model = vlmc.fit_covariates(vlmc.Corpus.from_sequences(texts, metadata=[{"who": "A"}, {"who": "B"}]), ["who"])
    assert min(p for effects in model.effects for p in effects.p_values.values()) < 1e-10
    for each in (model, CovariateModel.from_dict(model.to_dict())):
        assert "clear" not in each.summary()
        assert "cannot tell that from other differences between documents" in each.summary()


def test_too_little_data_cannot_tell():
    model = vlmc.fit_covariates(vlmc.Corpus.from_sequences(["abbab"]), {"x": range(5)})
    assert "cannot tell" in model.summary()


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        (["y"], "no column, tier or field 'y'. Choose among x"),
        (["s"], "the sequence itself"),
        ([], "at least one"),
        ({"z": [1]}, "has 1 values"),
        ({"z": [1, 1]}, "'1' throughout"),
    ],
)
def test_bad_covariates_get_a_remedy(tmp_path, covariates, message):
    with pytest.raises(vlmc.InputError, match=message):
        vlmc.fit_covariates(table(tmp_path, "s,x\na,1\nb,2\n"), covariates)


def test_the_stored_sample_opens():
    model = vlmc.load(SAMPLE)
    assert isinstance(model, Model)
    stored, written = json.loads(SAMPLE.read_text("utf-8")), model.to_dict()
    assert [notice["text"] for notice in written.pop("notices")] == stored["warnings"]
    assert written == stored
    with pytest.raises(vlmc.InputError, match="wrong number of coefficients"):
        CovariateModel.from_dict(json.loads(SAMPLE.read_text("utf-8").replace('"lags": 1', '"lags": 0')))


def test_the_commands_fit_score_and_simulate(tmp_path, cli):
    corpus, values = planted(2_000, 3)
    data, saved = tmp_path / "t.csv", tmp_path / "m.json"
    data.write_text(
        "s,push\n" + "".join(f"{s},{x:.3f}\n" for s, x in zip(corpus.sequence(0), values["push"], strict=True))
    )
    saved.write_text(cli("fit", data, "--tier", "s", "--covariates", "push", "--choose", "bic", "--json")[1], "utf-8")
    bits = json.loads(cli("score", saved, data, "--json")[1])["bits_per_symbol"]
    assert bits * np.log(2) * 2_000 == pytest.approx(-json.loads(saved.read_text("utf-8"))["log_likelihood"], abs=2)
    assert len(cli("simulate", saved, "--covariates", data, "--length", 50)[1].strip()) == 50
    assert "averaged" in cli("simulate", saved)[2]
    assert "--penalty does not apply" in cli("fit", data, "--covariates", "push", "--penalty", 1)[2]
    assert "--perfect" in cli("simulate", saved, "--perfect")[2]


def test_the_result_says_which_covariate_was_kept_and_where():
    model = vlmc.fit_covariates(*planted(3_000, 0), criterion="bic")
    assert "“push” has a clear effect on the next symbol after “0”." in model.summary()
    assert "No effect of “idle” was found." in model.summary()
    assert kept_frame(model).iloc[:, :3].to_numpy().tolist() == [["0", "push", "clear"]]
    (curve,) = curves(model, ("0",))
    lines = curve_chart(model, curve).marks[1:]
    assert [line.y[-1] for line in lines] == pytest.approx(100 * (curve.laws[-1] - curve.laws[0]))


def test_identifiers_are_not_offered():
    about = [
        {
            "respondent": n + 1,
            "idhous": 7 * n + 100,
            "name": f"x{n}",
            "year": 1990 + n,
            "sex": "fm"[n % 2],
            "w": 1.5 + n,
        }
        for n in range(12)
    ]
    assert offered(vlmc.Corpus.from_sequences(["ab"] * 12, metadata=about)) == ["year", "sex", "w", "place"]
