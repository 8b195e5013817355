import json
import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.group.slow_groups import SlowGroupTree
from tests.core.helpers import notice_codes
from tests.core.slow_trees import documents
from vlmc_core.design.groups import make_groups
from vlmc_core.drawing.for_page import to_plotly
from vlmc_core.group.action_log import ActionLog, guess_roles, log_columns
from vlmc_core.group.actions import ACTION_RULE, fit_actions, log_sample
from vlmc_core.group.benefit import grouping_benefit
from vlmc_core.group.dynamic_choice import dynamic_effect
from vlmc_core.group.dynamic_programming import best_policy
from vlmc_core.group.figures import charts
from vlmc_core.group.figures.charts import group_laws_html
from vlmc_core.group.likeness import group_contrast, group_likeness
from vlmc_core.group.model import GroupModel
from vlmc_core.group.paper.sources import (
    MACHINE_PAYOFFS,
    SHOPPERS_EFFECT,
    binary_source,
    machine_actions,
    machine_log,
    order_three_groups,
    shoppers,
)
from vlmc_core.group.path import group_path
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import sequence_sample
from vlmc_core.notices import MISREAD, Notice, with_notices
from vlmc_core.study.sources import sample_corpus
from vlmc_core.trees.model import TreeModel


def heat_map_chart(likeness):
    return to_plotly(charts.heat_map_chart(likeness))


def exact_values(laws_by_action, payoffs, discount, order):
    """Linear programming over every past of `order` symbols: the least V with V ≥ f + λ P V for each action."""
    from scipy.optimize import linprog

    pasts = ["".join(past) for past in product("01", repeat=order)]
    rows, bounds = [], []
    for (action, laws), past in product(enumerate(laws_by_action), pasts):
        row = -np.eye(len(pasts))[pasts.index(past)]
        for symbol, chance in zip("01", laws[max((c for c in laws if past.endswith(c)), key=len)], strict=True):
            row[pasts.index(past[1:] + symbol)] += discount * chance
        rows.append(row)
        bounds.append(-payoffs[int(past[-1])][action])
    return dict(zip(pasts, linprog(np.ones(len(pasts)), rows, bounds, bounds=(None, None)).x, strict=True))


def assert_exact(contexts, seed, discount):
    rng = np.random.default_rng(seed)
    laws = [{context: rng.dirichlet([1, 1]) for context in contexts} for _ in range(3)]
    payoffs = rng.normal(size=(2, 3))
    policy = best_policy([TreeModel.from_laws("01", own) for own in laws], payoffs, discount)
    for past, value in exact_values(laws, payoffs, discount, 4).items():
        assert policy.value(past) == pytest.approx(value, abs=1e-6)
    return policy


def test_the_value_is_exact_where_the_leaves_are_not_markov_states():
    # After the leaf 1 comes a 0, and whether that is 010 or 110 depends on what the leaf forgot.
    policy = assert_exact(["1", "00", "010", "110"], 0, 0.9)
    assert policy.added == {("0", "1"), ("1", "1")}
    assert abs(policy.value("01") - policy.value("11")) > 0.01
    assert b"Dashed" in policy.draw()


@settings(max_examples=25)
@given(st.lists(st.text("01", max_size=4), max_size=4), st.integers(0, 99), st.sampled_from([0.0, 0.5, 0.99]))
def test_the_value_is_exact_on_any_tree(nodes, seed, discount):
    assert_exact(sorted({"", *(node[cut:] for node in nodes for cut in range(len(node)))}), seed, discount)


def test_the_machines_log_gives_the_true_policy():
    truth, fitted = (best_policy(m, MACHINE_PAYOFFS, 0.9) for m in (machine_actions(), fit_actions(machine_log())))
    assert fitted.summary() == "The best action is service after “broken” and “worn worn”, and run otherwise."
    for past in product(truth.alphabet, repeat=2):
        assert fitted.action(past) == truth.action(past)
        assert fitted.value(past) == pytest.approx(truth.value(past), rel=0.05)
    assert json.loads(fitted.to_json())["actions"] == ["run", "service"]


@pytest.mark.parametrize(
    ("payoffs", "discount"), [(MACHINE_PAYOFFS, 1), ([[1, 2]], 0.5), ([[1], [2, 3]], 0.5), ([[math.nan] * 2] * 3, 0.5)]
)
def test_bad_payoffs_and_discounts_are_refused(payoffs, discount):
    with pytest.raises(vlmc.InputError):
        best_policy(machine_actions(), payoffs, discount)


ROWS = st.tuples(st.sampled_from([*"aaabbbc", None]), st.sampled_from([*"uuuvvv", None]), st.sampled_from("xxy"))


@settings(max_examples=30)
@given(st.lists(ROWS, max_size=40), st.integers(0, 3))
def test_a_log_agrees_with_the_literal_pruning(rows, depth):
    rows = [("a", "u", "x"), ("b", "v", "x"), ("c", "u", "x"), ("a", "v", "x"), *rows]
    steps = {"u": [], "v": []}
    for episode in "xy":
        past, last_action = [], None
        for state, action, _ in (row for row in rows if row[2] == episode):
            if past and state and last_action:
                steps[last_action].append((past, state))
            past, last_action = [*past, state] if state else [], action
    slow = SlowGroupTree(list(steps.values()), depth, radius=1, metric="l1", norms=(math.inf, math.inf))
    log = ActionLog.from_columns(*zip(*rows, strict=True))
    path = group_path(log_sample(log, depth), ACTION_RULE)
    critical = {path.tree.context(node): path.critical[node] for node in range(1, len(path.tree))}
    assert critical == pytest.approx({node: slow.critical(node) for node in slow.nodes if node}, abs=1e-12)
    assert set(fit_actions(log, depth).contexts) <= slow.nodes


def test_a_log_file_names_what_was_never_tried():
    columns = log_columns("log.csv", "state;action\nok;wait\nbad;fix\nok;fix\nok;wait\nend;NA\n")
    model = fit_actions(ActionLog.from_table(columns, "state", "action", None, "log.csv"))
    texts = {notice.code: notice.text for notice in model.notices}
    assert "wait" in texts["group_lacks_symbols"]
    assert "'bad'" in texts["group_lacks_symbols"]
    assert "'end'" in texts["state_never_left"]


def test_a_saved_model_gives_the_effect_at_its_nodes_and_says_so():
    agents = vlmc.Corpus.from_sequences(["aabb" * 5 + "a", "ab" * 10 + "a", "aaab" * 5 + "a"])
    model = GroupModel.from_dict(vlmc.fit_group(agents, 1, by="document", scale=0).to_dict())
    effect = dynamic_effect(model, "a", "bba", ["b"])
    assert effect.effects == pytest.approx([1 / 2 - 1 / 2, 0 - 1, 2 / 3 - 1])
    assert "44.4 percentage points lower after a than after b" in effect.summary()
    assert effect.interval == pytest.approx((-1, -4 / 9 + 4.30265 * 0.50918 / math.sqrt(3)), abs=1e-4)  # t, 2 degrees
    assert notice_codes(effect)[0] == "uncorrected_effect"
    assert "does not tell aa from ba" in dynamic_effect(model, "a", "aa", "ba").summary()
    with pytest.raises(vlmc.InputError, match="'z' is not a symbol"):
        dynamic_effect(model, "a", "az", "b")


def slow_share(texts, past):
    """The jackknifed share of "a" after a past, over fifths of the texts end to end."""
    steps = [(text[:place].endswith(past), text[place] == "a") for text in texts for place in range(len(text))]
    seen = [(5 * place // len(steps), taken) for place, (after, taken) in enumerate(steps) if after]
    if not seen:
        return math.nan
    whole = [taken for _, taken in seen]
    rests = [[taken for block, taken in seen if block != out] or whole for out in range(5)]
    return 5 * np.mean(whole) - 4 * np.mean([np.mean(rest) for rest in rests])


@settings(max_examples=40)
@given(st.lists(documents("ab"), max_size=3), st.text("ab", max_size=3), st.text("ab", max_size=3))
def test_the_effect_is_counted_at_the_pasts_whatever_the_tree(agents, one, other):
    agents = [*agents, ["aaababbbaaa"], ["bbbabaaabbb"]]
    corpora = [vlmc.Corpus.from_sequences(texts, name=str(number)) for number, texts in enumerate(agents)]
    effect = dynamic_effect(vlmc.fit_group(corpora, 0, scale=1), "a", one, other)
    slow = {str(number): slow_share(texts, one) - slow_share(texts, other) for number, texts in enumerate(agents)}
    kept = {name: value for name, value in slow.items() if not math.isnan(value)}
    assert effect.to_dict()["effects"] == pytest.approx(kept, abs=1e-12)
    assert ("agents_left_out" in notice_codes(effect)) == (len(kept) < len(slow))


def test_the_interval_covers_the_true_effect_and_the_spread_is_the_true_one():
    models = (vlmc.fit_group(shoppers(100, 200, seed), 1, scale=1) for seed in range(30))
    effects = [dynamic_effect(model, "A", "AA", "BB") for model in models]
    assert sum(low <= SHOPPERS_EFFECT <= high for low, high in (effect.interval for effect in effects)) >= 26
    assert np.mean([effect.average for effect in effects]) == pytest.approx(SHOPPERS_EFFECT, abs=0.01)
    # An effect is the sum of two uniform numbers, each on a range of 0.3.
    assert np.mean([effect.spread for effect in effects]) == pytest.approx(0.3 / math.sqrt(6), rel=0.1)
    assert effects[0].draw("pdf").startswith(b"%PDF")
    assert effects[0].warnings == ()
    too_short = dynamic_effect(vlmc.fit_group(shoppers(100, 50), 1, scale=1), "A", "AA", "BB")
    assert notice_codes(too_short)[-1] == "rare_pasts"


@pytest.mark.parametrize("titles", ["Day;Estado;Ação", "Nr;Laune;Tat", "when;what;state"])
@pytest.mark.parametrize("period", [10, 1_000])
def test_a_count_of_days_is_not_taken_for_the_state(titles, period):
    rows = "".join(f"\n{day % period};{'xyy'[day % 3]};{'uv'[day % 2]}" for day in range(60))
    columns = log_columns("log.csv", titles + rows)
    days, *others = columns
    assert list(guess_roles(columns)[:2]) == (others[::-1] if "state" in others else others)
    if period > 60:
        with pytest.raises(vlmc.InputError, match="a value of its own"):
            ActionLog.from_table(columns, days, others[0], None, "log.csv")


def test_the_sentences_on_two_groups_give_what_is_shown():
    groups = order_three_groups(2, 2_000, 0)
    likeness = group_likeness(vlmc.fit_group(groups, 3, scale=0.01))
    gaps = likeness.to_frame().iloc[:, 1:].diff().iloc[1].abs()
    assert f"{100 * gaps.mean():.1f} percentage points on average" in likeness.summary()
    assert vlmc.fit_group(groups, 0).summary().startswith("At depth 0 the tree has only its root")


@pytest.mark.parametrize("by", ["corpus", "document", "halves"])
def test_a_misread_corpus_warns_in_the_fit(by):
    notice = Notice(MISREAD, "Possibly misread: a header.", "serious")
    corpus = with_notices(vlmc.Corpus.from_sequences(["ab" * 50] * 2), [notice])
    assert vlmc.fit_group(corpus, 1, by=by, scale=1).notices[0].to_dict() == notice.to_dict()


def test_grouping_helps_when_laws_differ_and_pooling_when_they_do_not():
    rng = np.random.default_rng(0)
    source = binary_source({("0",): 0.2, ("0", "1"): 0.5, ("1", "1"): 0.8}, "same")
    same = [sample_corpus(source, 300, rng) for _ in range(60)]
    alike, unlike = (
        grouping_benefit(sequence_sample(make_groups(groups), 4), GroupRule())
        for groups in (same, order_three_groups(20, 1_500, 0))
    )
    assert "worse than one pooled tree" in alike.summary()
    assert unlike.bits_per_symbol.argmin() == 0
    assert b"separate trees" in unlike.draw()


def test_the_heat_map_puts_like_beside_like_and_names_stay_text():
    rng = np.random.default_rng(0)
    kinds = {"<b>$low": 0.2, "high": 0.7}
    groups = [sample_corpus(binary_source({("0",): p, ("1",): 0.5}, n), 2_000, rng) for n, p in [*kinds.items()] * 3]
    model = vlmc.fit_group(groups, 1, scale=0.01)
    likeness = group_likeness(model)
    assert len({name[:4] for name in likeness.groups[:3]}) == 1
    assert likeness.columns[0].startswith("0 → ")
    assert "<b>" not in "".join(heat_map_chart(likeness).layout.yaxis.ticktext) + group_laws_html(model, (), {}, 99)
    assert b"&lt;b&gt;$low" in likeness.draw()


def test_section_7(folha, publico):
    paths = [group_path(sequence_sample(make_groups([c], "halves"), 12), GroupRule()) for c in (folha, publico)]
    contrast = group_contrast(["folha", "publico"], paths, 0.3)
    assert contrast.summary().endswith("but publico looks further back after “2”.")
    assert contrast.to_frame().iloc[0].tolist()[:2] == ["02", "publico only"]
    rows = {row.label: row for row in vlmc.reproduce("group-section-7", corpora=[folha, publico]).rows}
    ends = [1.01 * rows[f"{name}: the scale above which 2 is a context"].ours for name in ("Brazilian", "European")]
    assert ends == pytest.approx([0.234, 0.347], abs=5e-4)
    assert [row.ours for row in rows.values() if row.unit == "yes/no"] == [0, 0, 0, 1, 0, 0]
    with pytest.raises(vlmc.InputError, match="wrong order"):
        vlmc.reproduce("group-section-7", corpora=[publico, folha])


def test_table_3_comes_out_with_narrow_radii_only():
    printed, narrow = vlmc.reproduce("group-table-3", quick=True).rows[:2]
    assert narrow.ours < 0.12 < 0.3 < printed.ours
