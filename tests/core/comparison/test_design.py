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


def steadied(groups, floor=1.0):
    """Wald's statistic for two groups of (count, total), and the same corrected for Welch's degrees of freedom."""
    pooled = sum(x for group in groups for x, _ in group) / sum(n for group in groups for _, n in group)
    shares, variances, sizes = [], [], []
    for group in groups:
        count, total = map(sum, zip(*group, strict=True))
        size, smoothed = total**2 / sum(n * n for _, n in group), (count + 1) / (total + 2)
        between = sum((x - count / total * n) ** 2 for x, n in group) / total**2 / (1 - 1 / size)
        variances.append(max(between, floor * max(pooled * (1 - pooled), smoothed * (1 - smoothed)) / total))
        shares.append(count / total)
        sizes.append(size)
    wald = (shares[0] - shares[1]) ** 2 / sum(variances)
    freedom = sum(variances) ** 2 / sum(v * v / max(size - 1, 1) for v, size in zip(variances, sizes, strict=True))
    return wald, (freedom - 0.5) * math.log1p(wald / freedom)


def exact_p_values(labelings, cells, transitions, floor=1.0):
    """The real labeling comes first. Each is the set of the first corpus's units."""
    everyone, summaries = set(range(len(cells[0]))), []
    for labeling in labelings:
        both = [steadied([[own[u] for u in side] for side in (labeling, everyone - labeling)], floor) for own in cells]
        plain, steady = np.array(both).T
        largest = [max(0, *(values - handicaps(transitions))) for values in (plain, steady)]
        summaries.append([*largest, steady[transitions.main].sum()])
    reached = [[sum(other[k] >= own[k] - 1e-8 for other in summaries) for k in range(3)] for own in summaries]
    ranks = [sorted(own[1:]) for own in reached]
    return reached[0][0] / len(labelings), sum(rank <= ranks[0] for rank in ranks) / len(labelings)


@pytest.mark.parametrize("seed", range(3))
def test_whole_authors_give_the_p_values_of_every_permutation(seed):
    rng, sources = np.random.default_rng(seed), [PLANTED] * 3 + [SOURCE] * 4
    works = [["".join(source.simulate(120, rng)) for _ in range(rng.integers(1, 4))] for source in sources]
    rows = [[(text, {"author": f"w{index}"}) for text in own] for index, own in enumerate(works)]
    corpora = [
        corpus_of("x", [r for own in rows[:3] for r in own]),
        corpus_of("y", [r for own in rows[3:] for r in own]),
    ]
    result = compare(corpora, 1, unit="author")
    transitions = result.test.transitions
    cells = [[cell(own, *pair) for own in works] for pair in named(transitions)]
    assert steadied([cells[0][:3], cells[0][3:]])[0] == pytest.approx(slow_statistic([cells[0][:3], cells[0][3:]]))
    exact = exact_p_values(list(map(set, combinations(range(7), 3))), cells, transitions)
    assert (result.p_value, result.overall_p_value) == pytest.approx(exact, abs=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_pairs_give_the_p_values_of_every_swap(seed):
    rng = np.random.default_rng(seed)
    laws = rng.dirichlet([20, 20, 20], 6)
    texts = [text_of(np.add(law, (shift, -shift, 0)), rng, 200) for shift in (0.04, 0) for law in laws]
    corpora = [corpus_of(name, [(texts[6 * k + i], {"pair": str(i)}) for i in range(6)]) for k, name in enumerate("xy")]
    result = compare(corpora, 1, strata="pair")
    cells, ratios = [], []
    for pair in named(result.test.transitions):
        x, n = np.array([cell([text], *pair) for text in texts]).T
        common, residuals = x.sum() / n.sum(), x - n * np.tile((x[:6] + x[6:]) / (n[:6] + n[6:]), 2)
        cells.append(list(zip(residuals + n * common, n, strict=True)))
        ratios.append((residuals**2).sum() / (n.sum() * common * (1 - common)))
    labelings = [{i + 6 * swap for i, swap in enumerate(swaps)} for swaps in product((0, 1), repeat=6)]
    exact = exact_p_values(labelings, cells, result.test.transitions, min(np.median(ratios), 1))
    assert (result.p_value, result.overall_p_value) == pytest.approx(exact, abs=1e-12)


@pytest.fixture(scope="module")
def parties():
    """Authors differ, and by luck more of x's lean one way."""
    rng = np.random.default_rng(0)
    leanings = {"x": (0.12, 0.1, 0.08, 0.1, -0.1), "y": (-0.1, -0.08, 0.1, -0.12, 0.05)}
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
    assert "by author" in unsaid.verdict
    assert "could still hide" in unsaid.size
    assert (unsaid.findings, unsaid.to_dict()["test"]["suggested_unit"]) == ((), "author")
    assert "these texts of" in compare(parties, 1, unit="document").verdict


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
    with pytest.raises(InputError, match=r"holds one corpus only.*Choose a field"):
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
