"""Every number, direction and example of a finding, from the texts themselves."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from tests.core.comparison.test_permutation import LAWS
from tests.core.report.reading import Page
from vlmc_core import Corpus, TreeModel, compare
from vlmc_core.comparison import report as report_page
from vlmc_core.comparison.differences import Difference, after_selection
from vlmc_core.comparison.findings import fold_rows
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode_alike
from vlmc_core.report import script
from vlmc_core.study.sources import varied_corpus

NAMES = ("North", "South", "West")
WORDS = ("a", "I", "of", "to", "the", "and", "when", "some")
SAID = re.compile(r"(more|less) often in (\w+) than in (the others|\w+)(, like for like)?: ([\d.]+)% against ([\d.]+)%")


def written(seed, count):
    """Each corpus has a chain of its own over the words."""
    rng, groups = np.random.default_rng(seed), {}
    for name in NAMES[:count]:
        laws, groups[name] = rng.dirichlet([1.5] * len(WORDS), len(WORDS)).cumsum(axis=1), []
        for number in range(7):
            words = [0]
            for draw in rng.random(rng.integers(100, 300)):
                words.append(min(int(np.searchsorted(laws[words[-1]], draw)), len(WORDS) - 1))
            fields = {"genre": "x" if number < rng.integers(2, 6) else "y"}
            groups[name].append(Document(f"{name}{number}", fields, " ".join(WORDS[word] for word in words)))
    return groups


def cases(documents, context, depth):
    """The words that follow the context, with the words of the context before each."""
    texts = (document.text.lower().split() for document in documents)
    runs = (words[at - len(context) : at + 1] for words in texts for at in range(depth, len(words)))
    return [run for run in runs if tuple(str(len(word)) for word in run[:-1]) == context]


def rates_of(sides, finding, depth, strata):
    total, weights = np.zeros(2), 0
    for genres in ("x", "y") if strata else ("xy",):
        seen = [cases([d for d in side if d.metadata["genre"] in genres], finding.context, depth) for side in sides]
        if all(seen):
            weight = 1 / (1 / len(seen[0]) + 1 / len(seen[1]))
            total += weight * np.array([np.mean([str(len(run[-1])) == finding.next for run in own]) for own in seen])
            weights += weight
    return total / weights


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(2, 3), st.integers(1, 2), st.sampled_from([None, "genre"]))
def test_a_finding_follows_from_the_texts(seed, count, depth, strata):
    groups = written(seed, count)
    corpora = encode_alike(list(groups.items()), {"as": "word-lengths"})
    result = compare(corpora, depth, permutations=99, unit="document", strata=strata)
    assert 1 <= len(result.findings) <= 3
    for finding, record in zip(result.findings, result.to_dict()["findings"], strict=True):
        way, first, second, matched, *shown = SAID.search(finding.sentence).groups()
        others = [d for name, own in groups.items() if name != first and second in (name, "the others") for d in own]
        rates = rates_of([groups[first], others], finding, depth, strata)
        assert (way, bool(matched)) == ("more" if rates[0] > rates[1] else "less", bool(strata))
        quoted = rates if strata else rates_of([groups[first], others], finding, len(finding.context), None)
        for text, rate in zip(shown, quoted, strict=True):
            assert float(text) == pytest.approx(100 * rate, abs=0.501 * 10 ** -len(text.partition(".")[2]))
        assert finding.sentence == record["sentence"]
        assert finding.sentence in result.summary()

        pattern = [*finding.context, finding.next]
        seen = {name: cases(own, finding.context, depth) for name, own in groups.items()}
        having = {name for name, runs in seen.items() if any(str(len(run[-1])) == finding.next for run in runs)}
        assert sorted(example["corpus"] for example in record["examples"]) == sorted(having)
        for example in record["examples"]:
            [text] = [d.text for d in groups[example["corpus"]] if d.name == example["document"]]
            words = text.split()[example["position"] - len(pattern) : example["position"]]
            assert example["text"] in text
            assert example["match"] == " ".join([*words[:-1], f"[{words[-1]}]"])
            assert [str(len(word)) for word in words] == pattern
        for phrase in finding.phrases if count == 2 and not strata else ():
            own, other = (np.mean([run == phrase.text.lower().split() for run in seen[n]]) for n in (first, second))
            assert phrase.share == pytest.approx((own - other) / (rates[0] - rates[1]))


def test_rows_that_tell_one_story_are_folded():
    def row(context, symbol, first, second):
        rates = (first / 1000, second / 1000)
        gap = rates[0] - rates[1]
        return Difference(
            0, tuple(context), symbol, rates, (first, second), (1000, 1000), (5, 5), 0, gap, None, 0.01, gap, None
        )

    story = [row("1", "3", 160, 200), row("1", "0", 480, 430), row("21", "3", 170, 210), row("01", "0", 500, 450)]
    apart = [row("2", "3", 160, 200), row("31", "3", 200, 160), row("41", "3", 100, 600), row("1", "4", 30, 20)]
    assert fold_rows([*story, *apart]) == [story, *([each] for each in apart)]


@pytest.fixture(scope="module")
def formula():
    """Only a repeated phrase sets North apart."""
    rng = np.random.default_rng(0)

    def documents(name, words):
        return [Document(f"{name}{number}", {}, " ".join(rng.choice(words, 400))) for number in range(8)]

    groups = [("North", documents("n", [*WORDS * 3, "zebra"])), ("South", documents("s", WORDS))]
    return compare(encode_alike(groups, {"as": "letters"}), 2, permutations=199)


def test_one_repeated_word_is_one_finding(formula):
    assert formula.differences.found > 3
    assert [finding.phrases[0].text for finding in formula.findings if "zebra" in finding.wording] == ["zebra"]


def test_the_report_leads_with_the_findings_and_can_leave_out_the_text(formula, monkeypatch):
    html = formula.report()
    page = Page(html)
    assert page.text.index(formula.findings[0].sentence) < page.text.index("Click a node")
    nodes = [link for link in page.links if link.startswith("#n0-")]
    assert nodes
    assert {link[1:] for link in nodes} <= page.ids

    monkeypatch.setattr(report_page, "MAX_REFITTED", 0)
    monkeypatch.setattr(script, "MAX_SYMBOLS", 0)
    bare = Page(formula.report(text=False))
    assert "zebra" in page.text
    assert "zebra" not in bare.text
    assert "find(packed)" in bare.script
    assert "stability()" not in bare.script


def test_a_frequency_is_not_told_as_a_context():
    def sample(odds, seed):
        laws = {past: np.multiply(law, (odds, 1, 1)) for past, law in LAWS.items()}
        source = TreeModel.from_laws("abc", {past: law / law.sum() for past, law in laws.items()})
        return varied_corpus(source, [2_000] * 12, seed, spread=0.02, name=str(odds))

    results = [compare([sample(1.4, 2 * seed), sample(1, 2 * seed + 1)], 2, permutations=99) for seed in range(4)]
    assert all(any(row.context and row.p_value <= 0.05 for row in each.differences.rows) for each in results)
    assert [(each.findings[0].context, each.findings[0].next) for each in results] == [((), "a")] * 4
    assert sum(any(finding.context for finding in each.findings) for each in results) <= 1


def test_a_size_is_the_most_likely_one_given_that_it_passed():
    means = np.linspace(0, 6, 6001)
    for z in (3.2, 3.6, 5):
        likelihood = norm.pdf(z - means) / (norm.sf(3 - means) + norm.cdf(-3 - means))
        assert after_selection(z, 3) == -after_selection(-z, 3) == pytest.approx(means[likelihood.argmax()], abs=0.02)


def test_a_clear_verdict_explains_a_table_without_a_difference():
    rng = np.random.default_rng(0)
    laws = 1 + 0.07 * np.outer([1, -1], np.arange(40) % 2 - 0.5)
    pairs = ([Corpus.from_sequences(rng.choice(40, (10, 2_000), p=law / 40)) for law in laws] for _ in range(20))
    results = (compare(pair, 0, permutations=199) for pair in pairs)
    result = next(each for each in results if each.verdict.startswith("Clear") and not each.differences.found)
    assert "many small" in result.verdict
    assert "many small" in result.differences.summary()
    assert "too slight" in result.tree_summary()
