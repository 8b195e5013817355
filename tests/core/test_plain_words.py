"""What a reader is told where two findings could seem to contradict each other, or one could mislead."""

from tests.core.comparison.test_permutation import PLANTED, SOURCE
from vlmc_core import Corpus
from vlmc_core.comparison.run import compare
from vlmc_core.drawing.encoding_preview import preview, preview_html
from vlmc_core.passages.concordance import concordance


def corpus_of(source, name, seeds):
    return Corpus.from_sequences([source.simulate(1500, seed) for seed in seeds], name=name)


def test_a_difference_that_only_the_test_finds_is_explained():
    result = compare([corpus_of(SOURCE, "x", range(8)), corpus_of(PLANTED, "y", range(8, 16))], 2, 50, permutations=199)
    assert result.verdict.startswith("Clear evidence")
    assert not result.model.specific
    assert result.tree_summary().endswith("The test can see differences too slight to split the tree.")


def test_no_evidence_from_a_lone_document_says_how_little_that_means():
    many = corpus_of(SOURCE, "a corpus with a long name", range(30))
    result = compare([many, corpus_of(SOURCE, "another with a long name", [30])], 2, permutations=199)
    assert result.verdict.startswith("No evidence")
    assert result.verdict.endswith("a large difference can go unseen.")
    assert result.tree_summary().startswith("the groups share")


def test_passages_with_no_context_are_those_of_the_symbol():
    found = concordance([Corpus.from_sequences(["abab"], name="x")], [()], depth=0, start="drop")
    assert found.followed_by("b").summary() == "The symbol b occurs 2 times in x."


def test_the_preview_marks_a_gap_but_not_the_start_of_a_document():
    words = preview(Corpus.from_sequences([["a"], ["a", "b", None, "b", "a"]]), 1)
    assert [cell.after_gap for (cell,) in words] == [False, False, True, False]
    assert preview_html(words).count("A gap") == 1
