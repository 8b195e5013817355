"""Units and strata in a comparison, against a literal enumeration."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from tests.core.comparison.test_permutation import PLANTED, SOURCE, named, slow_statistic
from tests.core.helpers import codes
from tests.core.report.reading import Page, printed_by
from vlmc_core import Corpus, InputError, compare, concordance
from vlmc_core.checks.transitions import count_transitions
from vlmc_core.comparison.permutation import handicaps, permutation_test
from vlmc_core.design.design import Design
from vlmc_core.design.folds import random_halves
from vlmc_core.design.selection import chosen_by_data
from vlmc_core.study.sources import varied_corpus
from vlmc_core.trees.model import TreeModel


def corpus_of(name, rows):
    """Each row is a text and its fields."""
    return Corpus.from_sequences([text for text, _ in rows], name=name, metadata=[fields for _, fields in rows])


def text_of(law, rng, length=400):
    return "".join(rng.choice(list("abc"), length, p=law))


def cell(texts, context, symbol):
    past = "".join(context)
    following = [text[at] for text in texts for at in range(1, len(text)) if text[:at].endswith(past)]
    return following.count(symbol), len(following)


def wald(groups, floor=1.0):
    """For two groups of (count, total)."""
    pooled = sum(x for group in groups for x, _ in group) / sum(n for group in groups for _, n in group)
    shares, variances = [], []
    for group in groups:
        count, total = map(sum, zip(*group, strict=True))
        size, smoothed = total**2 / sum(n * n for _, n in group), (count + 1) / (total + 2)
        between = sum((x - count / total * n) ** 2 for x, n in group) / total**2 / (1 - 1 / size)
        variances.append(max(between, floor * max(pooled * (1 - pooled), smoothed * (1 - smoothed)) / total))
        shares.append(count / total)
    return (shares[0] - shares[1]) ** 2 / sum(variances)


def scaled_rates(works, transitions, stratum):
    """Of single symbols and of pairs, for units of one length."""
    counts = np.array([[cell(own, *pair)[0] for pair in named(transitions)] for own in works], float)
    single = np.array([not context for context, _ in named(transitions)])
    centred = counts - np.array([counts[np.equal(stratum, own)].mean(axis=0) for own in stratum])
    return [(centred / centred.std(axis=0))[:, single], (centred / np.sqrt(counts.mean(axis=0)))[:, ~single]]


def exact_p_values(labelings, cells, transitions, rates=(), floor=1.0):
    """The real labeling comes first. Each is the set of the first corpus's units."""
    everyone, summaries = set(range(len(cells[0]))), []
    for labeling in labelings:
        sides = [sorted(labeling), sorted(everyone - labeling)]
        each = np.array([wald([[own[unit] for unit in side] for side in sides], floor) for own in cells])
        distances = [math.dist(*(table[side].mean(axis=0) for side in sides)) for table in rates]
        summaries.append([max(0, *(each - handicaps(transitions))), each[transitions.main].sum(), *distances])
    reached = [
        [sum(other[k] >= value - 1e-8 for other in summaries) for k, value in enumerate(own)] for own in summaries
    ]
    products = [own[0] * math.prod(own[2:3]) * math.prod(own[3:]) ** 4 for own in reached]
    together = [sum(other <= own for other in products) for own in products]
    ranks = [(min(joined, 5 * own[0], 5 * own[1]), joined) for joined, own in zip(together, reached, strict=True)]
    return reached[0][0] / len(labelings), sum(rank <= ranks[0] for rank in ranks) / len(labelings)


def by_authors(works, first):
    sides = (sorted(first), sorted(set(range(len(works))) - set(first)))
    rows = ([(text, {"author": f"w{index}"}) for index in side for text in works[index]] for side in sides)
    return list(map(corpus_of, "xy", rows))


@pytest.mark.parametrize("seed", range(3))
def test_whole_authors_give_the_p_values_of_every_permutation(seed):
    rng, sources = np.random.default_rng(seed), [PLANTED] * 4 + [SOURCE] * 4
    works = [["".join(source.simulate(120, rng)) for _ in range(2)] for source in sources]
    result = compare(by_authors(works, range(4)), 1, unit="author")
    transitions = result.test.transitions
    cells = [[cell(own, *pair) for own in works] for pair in named(transitions)]
    assert wald([cells[0][:3], cells[0][3:]]) == pytest.approx(slow_statistic([cells[0][:3], cells[0][3:]]))
    labelings, rates = list(map(set, combinations(range(8), 4))), scaled_rates(works, transitions, [0] * 8)
    exact = exact_p_values(labelings, cells, transitions, rates)
    assert (result.p_value, result.overall_p_value) == pytest.approx(exact, abs=1e-12)


def test_authors_with_unequal_amounts_of_text_give_an_exact_test():
    rng = np.random.default_rng(0)
    works = [["".join(SOURCE.simulate(120, rng)) for _ in range(count)] for count in (1, 3, 2, 1, 6, 2)]
    labelings = list(map(set, combinations(range(6), 2)))
    counted = [count_transitions(by_authors(works, own), 1, design=Design("author")) for own in labelings]
    tests = [permutation_test(each) for each in counted]
    cells = [[cell(own, *pair) for own in works] for pair in named(counted[0])]
    assert tests[0].p_value == pytest.approx(exact_p_values(labelings, cells, counted[0])[0])
    overall = np.array([test.overall_p_value for test in tests])
    assert len(set(overall)) > 7
    assert all((overall <= p).mean() <= p + 1e-12 for p in overall)


@pytest.mark.parametrize("seed", range(3))
def test_pairs_give_the_p_values_of_every_swap(seed):
    rng = np.random.default_rng(seed)
    laws = rng.dirichlet([20, 20, 20], 6)
    texts = [text_of(np.add(law, (shift, -shift, 0)), rng, 200) for shift in (0.04, 0) for law in laws]
    corpora = [corpus_of(name, [(texts[6 * k + i], {"pair": str(i)}) for i in range(6)]) for k, name in enumerate("xy")]
    result = compare(corpora, 1, strata="pair")
    cells, ratios, transitions = [], [], result.test.transitions
    for pair in named(transitions):
        x, n = np.array([cell([text], *pair) for text in texts]).T
        common, residuals = x.sum() / n.sum(), x - n * np.tile((x[:6] + x[6:]) / (n[:6] + n[6:]), 2)
        cells.append(list(zip(residuals + n * common, n, strict=True)))
        ratios.append((residuals**2).sum() / (n.sum() * common * (1 - common)))
    labelings = [{i + 6 * swap for i, swap in enumerate(swaps)} for swaps in product((0, 1), repeat=6)]
    rates = scaled_rates([[text] for text in texts], transitions, [*range(6)] * 2)
    exact = exact_p_values(labelings, cells, transitions, rates, min(np.median(ratios), 1))
    assert (result.p_value, result.overall_p_value) == pytest.approx(exact, abs=1e-12)


@pytest.fixture(scope="module")
def parties():
    """Authors differ, and by luck more of x's lean one way."""
    rng = np.random.default_rng(0)
    leanings = {"x": (0.12, 0.1, 0.08, 0.1, -0.1), "y": (-0.1, -0.08, 0.1, -0.12, 0.1)}
    return [
        corpus_of(
            name,
            [
                (text_of((0.4 + lean, 0.4 - lean, 0.2), rng), {"author": f"{name}{index}", "party": name})
                for index, lean in enumerate(own)
                for _ in range(8)
            ],
        )
        for name, own in leanings.items()
    ]


def test_a_unit_that_was_not_named_decides_the_verdict_but_not_the_p_value(parties):
    unsaid, said = compare(parties, 1), compare(parties, 1, unit="author")
    bare = [replace(each, documents=tuple(replace(d, metadata={}) for d in each.documents)) for each in parties]
    assert unsaid.p_value == compare(bare, 1).p_value < 0.01
    assert unsaid.overall_p_value == said.overall_p_value == compare(parties, 1, unit="auto").overall_p_value > 0.1
    assert unsaid.verdict.startswith("No evidence")
    assert "10 authors" in unsaid.verdict
    assert "could still differ by up to" in unsaid.size
    assert (unsaid.findings, unsaid.to_dict()["test"]["suggested_unit"]) == ((), "author")
    assert "these texts of" in compare(parties, 1, unit="document").verdict
    assert said.differences.summary() != unsaid.differences.summary()
    assert said.differences.summary() in Page(unsaid.report()).text


def test_the_report_and_its_script_carry_the_design_and_the_cautions(parties, capsys):
    result = compare([replace(parties[0], warnings=("Possibly misread: digits.",)), parties[1]], 1, unit="auto")
    page = Page(result.report())
    for said in ("The unit of analysis was the author", "all 252 permutations", "Possibly misread: digits."):
        assert said in page.text
    assert result.summary() in printed_by(page.script, capsys)


def test_halves_keep_each_author_whole(parties):
    halves = random_halves(parties[0], 3, design=Design("author"))
    first, second = ({document.metadata["author"] for document in half.documents} for half in halves)
    assert (first & second, len(first | second)) == (set(), 5)


def test_a_confounder_is_named_and_strata_set_it_aside():
    rng, laws = np.random.default_rng(0), {"news": (0.5, 0.3, 0.2), "verse": (0.3, 0.5, 0.2)}
    genres = {"x": ["news"] * 16 + ["verse"] * 4, "y": ["news"] * 4 + ["verse"] * 16}
    corpora = [corpus_of(name, [(text_of(laws[g], rng), {"genre": g}) for g in own]) for name, own in genres.items()]
    plain = compare(corpora, 1, permutations=199)
    assert plain.overall_p_value < 0.05 < compare(corpora, 1, permutations=199, strata="genre").overall_p_value
    assert ("confounded" in codes(plain), plain.evidence.suggested_strata) == (True, "genre")


def test_each_fault_of_a_design_gets_its_remedy(parties):
    with pytest.raises(InputError, match=r"no field 'writer'. Choose among author"):
        compare(parties, 1, unit="writer")
    with pytest.raises(InputError, match=r"no value of 'author'.*Give each document a value"):
        compare([parties[0], Corpus.from_sequences(["abc" * 9])], 1, unit="author")
    with pytest.raises(InputError, match=r"occurs in one group only.*Choose a field"):
        compare(parties, 1, strata="party")
    few = compare([each.select(range(16)) for each in parties], 1, unit="author")
    assert few.verdict.startswith("Too few authors")
    assert "too_few_units" in codes(few)


def test_corpora_that_the_data_chose_get_no_evidence(parties):
    sides = chosen_by_data([parties[0].select(range(8)), parties[1].select(range(8))], "a search")
    result = compare(sides, 1)
    assert result.verdict.startswith("No test can confirm")
    assert codes(result)[0] == "chosen_by_data"
    assert "p =" not in result.summary() + result.findings[0].note
    assert compare([sides[0], parties[1].select(range(8))], 1).verdict.startswith("Clear")


def test_a_small_varied_corpus_is_also_tested_by_flipping_signs():
    rng, tests = np.random.default_rng(0), []
    for _ in range(300):
        pair = [varied_corpus(SOURCE, [800] * size, rng, spread=spread) for size, spread in ((6, 0.15), (30, 0.02))]
        tests.append(permutation_test(count_transitions(pair, 2), 39, seed=rng))
    assert np.mean([test.p_value <= 0.05 for test in tests]) > 0.2
    assert np.mean([test.overall_p_value <= 0.05 for test in tests]) < 0.05 + 2 * math.sqrt(0.05 * 0.95 / 300)


def test_order_is_told_from_frequencies():
    def left(*sources):
        pair = [varied_corpus(source, [1500] * 8, seed, spread=0) for seed, source in enumerate(sources)]
        order = compare(pair, 1, permutations=199).order
        return order.beyond_frequencies.effect.points / order.whole.points

    def chain(after_a, after_b):
        return TreeModel.from_laws("ab", {"a": (after_a, 1 - after_a), "b": (after_b, 1 - after_b)})

    assert left(chain(0.5, 0.5), chain(0.65, 0.65)) < 0.15
    assert left(chain(0.5, 0.5), chain(0.65, 0.35)) > 0.85


def test_with_blocks_the_table_still_counts_every_passage():
    corpora = [varied_corpus(source, [3000], seed) for seed, source in enumerate([PLANTED, SOURCE])]
    for row in compare(corpora, 3, blocks=20, permutations=19).differences.rows:
        assert tuple(concordance(corpora, [row.context], next_symbol=row.symbol, depth=3).hits) == row.counts


def test_groups_that_are_two_spellings_of_one_value_are_a_serious_notice():
    rng = np.random.default_rng(0)
    groups = [Corpus.from_sequences(rng.integers(2, size=(4, 200)), name=name) for name in ("basic", "Basic", "b")]
    found = [each for each in compare(groups, 1, permutations=19).notices if each.code == "similar_values"]
    assert [each.severity for each in found] == ["serious"]
