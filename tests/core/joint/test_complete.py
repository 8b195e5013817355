"""The joint fit with complete trees, against a search through every pair of trees."""

import math
from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc


def complete_trees(alphabet, depth, node=""):
    yield {node}
    if depth:
        for parts in product(*(list(complete_trees(alphabet, depth - 1, symbol + node)) for symbol in alphabet)):
            yield set().union(*parts)


def followers(text, context, first):
    return Counter(text[i] for i in range(max(first, len(context)), len(text)) if text[:i].endswith(context))


def worth(texts, context, first, penalty):
    counts = sum((followers(text, context, first) for text in texts), Counter())
    fit = sum(count * math.log(count / counts.total()) for count in counts.values())
    return fit - penalty * math.log(sum(map(len, texts)))


def best_score(x, y, alphabet, depth, first, penalty):
    trees = list(complete_trees(alphabet, depth))
    nodes = set().union(*trees)
    in_x, in_y, in_both = ({s: worth(texts, s, first, penalty) for s in nodes} for texts in ([x], [y], [x, y]))
    return max(
        sum(in_x[s] for s in one - other)
        + sum(in_y[s] for s in other - one)
        + sum(max(in_both[s], in_x[s] + in_y[s]) for s in one & other)
        for one, other in product(trees, trees)
    )


@given(st.data(), st.sampled_from([("ab", 3), ("abc", 2)]), st.sampled_from(["ragged", "drop"]), st.floats(0.01, 0.6))
def test_the_fit_is_the_best_pair_of_complete_trees(data, shape, start, penalty):
    alphabet, depth = shape
    first = depth if start == "drop" else 0
    texts = [data.draw(st.text(alphabet, min_size=first + 1, max_size=12)) * data.draw(st.integers(1, 5)) for _ in "xy"]
    corpora = [vlmc.Corpus.from_sequences([text], alphabet=alphabet) for text in texts]
    model = vlmc.fit_joint(corpora, depth, penalty, start=start, complete=True)

    assert model.score == pytest.approx(best_score(*texts, alphabet, depth, first, penalty), abs=1e-7)
    listed = (worth([texts[k] for k in leaf.corpora], "".join(leaf.context), first, penalty) for leaf in model.leaves)
    assert model.score == pytest.approx(sum(listed), abs=1e-7)
    for corpus in (0, 1):
        assert {"".join(context) for context in model.model(corpus).contexts} in complete_trees(alphabet, depth)


def test_a_branch_that_was_never_seen_is_listed_and_paid_for():
    corpora = [vlmc.Corpus.from_sequences(["ab" * 50], alphabet="abc")] * 2
    observed, complete = (vlmc.fit_joint(corpora, 1, complete=complete) for complete in (False, True))
    assert complete.contexts == (*observed.contexts, ("c",))
    assert complete.score == pytest.approx(observed.score - math.log(200), abs=1e-9)


def test_the_start_of_a_document_is_a_branch_only_where_it_was_seen():
    corpora = [vlmc.Corpus.from_sequences(["abab"] * 50)] * 2
    observed, complete = (vlmc.fit_joint(corpora, 2, start="pad", complete=complete) for complete in (False, True))
    assert (complete.contexts, complete.score) == (observed.contexts, observed.score)
