"""Group trees, covariates, and one tree's bootstrap and folds follow the design, and count copies once."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit
from scipy.stats import binomtest, t

import vlmc_core as vlmc
from tests.core.helpers import notice_codes
from vlmc_core.covariates.effects import clear_effects
from vlmc_core.covariates.model import CovariateModel
from vlmc_core.group.findings import group_findings
from vlmc_core.group.model import GroupModel
from vlmc_core.group.samples import group_folds, groups_of, sequence_sample
from vlmc_core.minimal.fit import compare_models
from vlmc_core.single.chains import fit_chains
from vlmc_core.single.choice import choose_champion


def texts(seed=0, authors=8, each=3, length=300, spread=0.1, lean=0.0, field="author"):
    """Each author changes symbol with a chance of their own, around 0.3. `lean` adds to it in the second party."""
    rng = np.random.default_rng(seed)
    chances = 0.3 + rng.uniform(-spread, spread, authors) + lean * (np.arange(authors) % 2)
    symbols = (rng.random((authors, each, length)) < chances[:, None, None]).cumsum(axis=2) % 2
    about = [{field: f"a{k // each}", "party": "xy"[k // each % 2]} for k in range(authors * each)]
    return vlmc.Corpus.from_sequences(list(symbols.reshape(-1, length)), metadata=about)


def twice(corpus):
    return corpus.select([*range(len(corpus.documents))] * 2)


def without_notices(result):
    return {key: value for key, value in result.to_dict().items() if key not in ("notices", "warnings")}


@pytest.mark.parametrize(
    "analyse",
    [
        lambda corpus: vlmc.fit_tree(corpus, depth=4, choose="cv"),
        lambda corpus: vlmc.fit_mixture(corpus, 2),
        lambda corpus: vlmc.synonyms(corpus, ["00", "10"]),
        lambda corpus: vlmc.fit_group(corpus, 3, by="party"),
        lambda corpus: vlmc.fit_group(corpus, 2, by="document"),
        lambda corpus: vlmc.fit_covariates(corpus, ["party"], depth=2),
        lambda corpus: vlmc.bootstrap_tree(corpus, vlmc.fit_tree(corpus, depth=1), replications=20),
        lambda corpus: compare_models(corpus, vlmc.fit_minimal(corpus, 2)),
        lambda corpus: (chains := fit_chains(corpus, 3)).beside(chains.tree_row(vlmc.fit_tree(corpus, depth=3))),
    ],
)
def test_copies_change_nothing_but_a_notice(analyse):
    once, doubled = analyse(texts()), analyse(twice(texts()))
    assert without_notices(doubled) == without_notices(once)
    assert "duplicates" in set(notice_codes(doubled)) - set(notice_codes(once))


@pytest.mark.parametrize(
    "analyse",
    [
        lambda corpus, unit: vlmc.fit_mixture(corpus, 2, unit=unit).held_out_bits,
        lambda corpus, unit: fit_chains(corpus, 2, unit=unit).rows,
        lambda corpus, unit: vlmc.synonyms(corpus, ["00", "10"], unit=unit).bound,
        lambda corpus, unit: vlmc.fit_group(corpus, 2, by="party", unit=unit).test,
        lambda corpus, unit: vlmc.fit_covariates(corpus, ["party"], depth=1, unit=unit).covariates,
        lambda corpus, unit: (
            vlmc.bootstrap_tree(corpus, vlmc.fit_tree(corpus, depth=1), unit=unit, replications=20).units.names
        ),
    ],
)
def test_the_source_is_the_unit_unless_another_is_named(analyse):
    usual = analyse(texts(), None)
    assert usual == analyse(texts(), "author") == analyse(texts(), ["author", "document"])
    assert usual != analyse(texts(), "document")
    with pytest.raises(vlmc.InputError, match="no field 'writer'"):
        analyse(texts(), "writer")


def test_a_choice_among_champions_is_not_misled_by_copies():
    sizes = []
    for corpus in (texts(), twice(texts())):
        path = vlmc.champion_trees(corpus, 6)
        sizes.append(path.sizes[choose_champion(corpus, path, "cv").champion])
    assert sizes[0] == sizes[1]


def test_no_bootstrap_interval_has_zero_width():
    corpus = vlmc.Corpus.from_sequences(["ab" * (30 + k) for k in range(24)] + ["cdcc" * 30])
    model = vlmc.fit_tree(corpus, depth=1)
    found = vlmc.bootstrap_tree(corpus, model, replications=20).to_frame().set_index(["context", "next"])
    seen = sum(range(30, 54))
    assert found.loc[("a", "b"), "low"] == pytest.approx(binomtest(seen, seen).proportion_ci().low)
    assert found.loc[("c", "d"), ["low", "high"]].tolist() == [0, 1]  # only one document has this context


def test_the_intervals_of_few_authors_are_about_as_wide_as_students():
    corpus = texts(authors=6, each=1, length=3_000, spread=0.2)
    result = vlmc.bootstrap_tree(corpus, vlmc.fit_tree(corpus, depth=1), unit="author", replications=100)
    rates = [np.diff(own)[own[:-1] == 0].mean() for own in corpus.symbols.astype(int).reshape(6, -1)]
    assert np.diff(result.intervals[0])[0] == pytest.approx(2 * t.ppf(0.975, 5) * np.std(rates) / 5**0.5, rel=0.2)


def test_a_bootstrap_says_what_it_is_limited_to():
    def codes(corpus, **options):
        return notice_codes(vlmc.bootstrap_tree(corpus, vlmc.fit_tree(corpus, depth=2, **options), replications=20))

    assert codes(texts(authors=3, each=8)) == ["few_units"]
    assert codes(texts(each=1)) == ["blocks"]
    assert "starts_dropped" in codes(texts(length=20))
    assert "starts_dropped" not in codes(texts(length=20), start="pad")


def test_authors_in_random_parties_seldom_get_a_clearest_gap():
    def found(unit):
        fits = [vlmc.fit_group(texts(seed, each=5), 1, by="party", unit=unit, scale=0.1) for seed in range(20)]
        return sum("clearest" in model.summary() for model in fits)

    assert found(None) <= 3 < found("document")  # at 5%, more than three has a chance of 1.6%


def test_a_real_gap_is_named_with_plain_counts_and_is_saved():
    corpus = texts(authors=12, each=40, length=8, spread=0.03, lean=0.3)
    model = vlmc.fit_group(corpus, 2, by="party")
    finding = group_findings(model)[0]
    assert finding.context
    pattern = "".join(finding.context)
    for party in "xy":
        own = [
            "".join(corpus.sequence(k)) for k, each in enumerate(corpus.documents) if each.metadata["party"] == party
        ]
        after = [text[k] for text in own for k in range(len(text)) if text[:k].endswith(pattern)]
        assert f"{after.count(finding.next) / len(after):.0%}" in finding.sentence
    assert "The clearest gap" in model.summary()
    assert "12 authors" in model.report()
    assert GroupModel.from_dict(json.loads(model.to_json())).summary() == model.summary()


def test_too_few_authors_cannot_tell_but_two_authors_can_be_compared():
    few = vlmc.fit_group(texts(authors=4, each=6, lean=0.3), 1, by="party")
    assert (few.test.p_value, few.gaps) == (None, ())
    assert "too_few_units" in notice_codes(few)
    for unit in (None, "author"):
        two = vlmc.fit_group(texts(authors=2, each=6, lean=0.3), 1, by="author", unit=unit)
        assert (two.test.found, two.test.unit, two.test.only) == (True, "document", "authors")


def test_groups_by_a_field_are_those_of_a_list():
    corpus = texts()
    parts = [
        corpus.select([each.metadata["party"] == party for each in corpus.documents], name=party) for party in "xy"
    ]
    assert vlmc.fit_group(corpus, 2, by="party").to_dict() == vlmc.fit_group(parts, 2).to_dict()
    assert len(vlmc.fit_group(corpus, 2).groups) == 1
    with pytest.raises(vlmc.InputError, match="no field 'parti'"):
        vlmc.fit_group(corpus, by="parti")


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(4, 14), st.integers(1, 3))
def test_no_author_is_on_both_sides_of_a_groups_fold(seed, authors, each):
    sample = sequence_sample(groups_of([twice(texts(seed, authors, each))], "party"), 1)
    for sides in group_folds(sample.groups, seed, sample.design):
        training, held = ({d.metadata["author"] for part in side for d in part.documents} for side in sides)
        assert each == 1 or not training & held


def test_a_dynamic_effect_counts_each_speaker_once():
    effect = vlmc.dynamic_effect(vlmc.fit_group(texts(field="speaker"), 1, by="document"), "1", "1", "0")
    means = effect.effects.reshape(8, 3).mean(axis=1)
    assert effect.interval == pytest.approx(t.interval(0.95, 7, means.mean(), means.std(ddof=1) / 8**0.5))


def speakers(seed, count=12, effect=0.0, noise=1.0, between=0.0, length=200):
    """`between` ties a speaker's habit to the covariate's level, without any effect of the covariate."""
    rng = np.random.default_rng(seed)
    habit, level = rng.normal(size=(2, count, 1))
    values = level + noise * rng.normal(size=(count, length))
    odds = 0.5 * habit + between * level + effect * np.roll(values, 1, axis=1)
    return vlmc.Corpus.from_sequences(list((rng.random(values.shape) < expit(odds)).astype(int))), {"x": values.ravel()}


@pytest.mark.parametrize("design", [{}, {"count": 4}, {"noise": 0}])
def test_an_idle_covariate_whose_level_varies_by_speaker_is_seldom_kept(design):
    fits = [vlmc.fit_covariates(*speakers(seed, **{"count": 12, **design}), depth=1) for seed in range(40)]
    assert sum(any(each.p_values for each in model.effects) for model in fits) <= 5  # at 5%, more has a chance of 1.4%


def test_an_effect_is_measured_within_speakers_even_against_the_trend_between_them():
    corpus, values = speakers(0, effect=0.5, between=-1.5, length=1_000)
    model = vlmc.fit_covariates(corpus, values, depth=1, choose="bic")
    assert len(clear_effects(model)) == 2
    assert [each.regression.coefficients[0, 1] for each in model.effects] == pytest.approx([0.5, 0.5], abs=0.12)
    assert "covariate_centred" in notice_codes(model)
    assert CovariateModel.from_dict(json.loads(model.to_json())).summary() == model.summary()


def test_a_field_is_judged_by_units():
    real = vlmc.fit_covariates(texts(authors=12, spread=0.03, lean=0.2), ["party"], depth=2)
    assert clear_effects(real)
    assert (real.covariates[0].test.unit, real.covariates[0].test.units) == ("author", 12)
    few = vlmc.fit_covariates(texts(authors=4, each=8, lean=0.2), ["party"], depth=2)
    assert (few.covariates[0].test, clear_effects(few)) == (None, {})
    two = vlmc.fit_covariates(texts(authors=2, each=8, spread=0.03, lean=0.2), ["author"], depth=2)
    assert clear_effects(two)
    assert two.covariates[0].test.unit == "document"


def test_a_field_that_varies_within_authors_is_compared_within_each():
    rng, genres = np.random.default_rng(0), np.arange(20) % 2
    chances = np.repeat(rng.uniform(0.2, 0.7, 10), 2) + 0.1 * genres
    about = [{"author": f"a{k // 2}", "genre": "pq"[genre]} for k, genre in enumerate(genres)]
    corpus = vlmc.Corpus.from_sequences(list((rng.random((20, 1_000)) < chances[:, None]).astype(int)), metadata=about)
    assert vlmc.fit_covariates(corpus, ["genre"], depth=1).covariates[0].test.p_value < 0.01


def test_the_commands_take_a_unit(tmp_path, cli):
    corpus, path = texts(lean=0.3), tmp_path / "texts.csv"
    rows = [{**each.metadata, "text": " ".join(corpus.sequence(k))} for k, each in enumerate(corpus.documents)]
    pd.DataFrame(rows).to_csv(path, index=False)
    reading = (path, "--layout", "sequences", "--column", "text", "--depth", 1, "--json")
    for flags, units in (((), 8), (("--unit", "document"), 24)):
        assert json.loads(cli("group", *reading, "--by", "party", *flags)[1])["test"]["units"] == units
        fitted = json.loads(cli("fit", *reading, "--covariates", "party", *flags)[1])
        assert fitted["covariates"][0]["test"]["units"] == units
