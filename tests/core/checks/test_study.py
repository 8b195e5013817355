"""The sampling unit and the padding that each analysis takes by default."""

import json

import numpy as np
import pandas as pd
import pytest

import vlmc_core as vlmc
from tests.core.helpers import codes, corpora_of
from vlmc_core.checks.study import design_for, source_fields


def written(name, rows, seed=0, length=300):
    """Each row is a document's lean towards a, and its fields."""
    rng = np.random.default_rng([seed, *name.encode()])
    texts = ["".join(rng.choice(list("abc"), length, p=(0.35 + lean, 0.35 - lean, 0.3))) for lean, _ in rows]
    return vlmc.Corpus.from_sequences(texts, name=name, metadata=[fields for _, fields in rows])


def two_and_two(field, apart=0.0):
    """Two writers on each side. The sides differ, but only as much as any two pairs might."""
    leans = {"x": (0.1, 0.1 + apart), "y": (-0.1, -0.1 - apart)}
    return [
        written(name, [(lean, {field: f"{name}{index}"}) for index, lean in enumerate(own) for _ in range(6)])
        for name, own in leans.items()
    ]


@pytest.fixture(scope="module")
def novelists():
    """Three authors, with five novels each, in three pieces."""
    rows = [
        (lean, {"author": author, "novel": f"{author}{novel}"})
        for author, lean in zip("pqr", (0.12, -0.12, 0), strict=True)
        for novel in range(5)
        for _ in range(3)
    ]
    return written("novels", rows)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"Speaker ID": "aabb", "genre": "xyxy"}, ["Speaker ID"]),
        ({"session": "1123", "child": "aaab"}, ["child", "session"]),
        ({"autor": "aabb", "title": "wxyz"}, ["autor"]),
        ({"author_gender": "ffmm", "word": "aabb"}, []),
        ({"child": "aaaa", "age_months": "1122"}, ["child", "age_months"]),
        ({"speaker": "abcd", "age": "1122"}, []),
    ],
)
def test_the_fields_that_name_a_source(columns, expected):
    about = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    assert source_fields([vlmc.Corpus.from_sequences(["ab"] * 4, metadata=about)]) == expected


def test_a_source_is_the_unit_even_if_its_texts_show_no_likeness():
    result = vlmc.compare(two_and_two("author"), 1)
    assert (result.to_dict()["test"]["strength"], result.findings, result.design.unit) == ("untestable", (), "author")
    assert "too_few_units" in codes(result)
    overruled = vlmc.compare(two_and_two("author"), 1, unit="document")
    assert overruled.verdict.startswith("Clear evidence that these texts of")
    assert (overruled.evidence.suggested_unit, "unit_suggested" in codes(overruled)) == ("author", True)


def test_few_sources_limit_an_attribution():
    result = vlmc.classify(two_and_two("author"), depth=1)
    assert (result.unit, "few_units" in codes(result)) == ("author", True)


def test_another_field_that_would_change_the_verdict_is_offered():
    for result in (vlmc.compare(two_and_two("hand"), 1), vlmc.classify(two_and_two("hand"), depth=1)):
        (offer,) = [notice for notice in result.notices if notice.code == "unit_suggested"]
        assert (offer.severity, "“hand”" in offer.text, "these texts" in result.summary()) == ("serious", True, True)
    assert "unit_suggested" in codes(vlmc.cluster([*two_and_two("hand"), written("z", [(0.1, {})] * 6)], depth=1))


def test_a_field_on_both_sides_is_offered_only_if_it_can_be_tested():
    def sides(hands):
        """Each hand writes mostly for one side."""
        leans = np.linspace(-0.15, 0.15, hands)
        return [
            written(name, [(x, {"hand": str(k)}) for k, x in enumerate(leans) for _ in range(8 if x * sign > 0 else 1)])
            for name, sign in (("x", 1), ("y", -1))
        ]

    many, few = (vlmc.compare(sides(hands), 1, permutations=199) for hands in (8, 2))
    assert many.evidence.suggested_unit == "hand"
    assert (few.evidence.suggested_unit, few.evidence.suggested_strata) == (None, "hand")


def test_one_author_is_compared_with_another_by_their_works(novelists):
    result = vlmc.compare(novelists.select(range(30)), 1, by="author")
    assert (result.design.unit, result.design.outer) == ("novel", ("author",))
    assert result.evidence.decisive.transitions.units.sizes == [5, 5]
    assert result.verdict.startswith("Clear evidence that p and q differ")
    assert "these authors only" in result.scope
    assert {"unit_suggested", "too_few_units"}.isdisjoint(codes(result))
    assert vlmc.classify(novelists, by="author", depth=1).unit == vlmc.cluster(novelists, by="author").unit == "novel"


def test_no_unit_is_advised_that_would_split_a_source():
    """The texts of one chapter are alike, and each author has several chapters."""
    corpora = [
        written(
            name,
            [(0.2 * sign - k % 2 / 10, {"author": f"{name}{k // 4}", "part": f"{name}{k % 2}"}) for k in range(20)],
        )
        for name, sign in (("x", 1), ("y", -1))
    ]
    result = vlmc.compare(corpora, 1, unit="auto")
    assert (result.design.unit, result.evidence.suggested_unit) == ("author", "author")


def test_nested_units_take_the_outermost_that_varies():
    def child(name):
        return written(name, [(0, {"kid": name, "visit": str(visit)}) for visit in range(4) for _ in range(2)])

    pair, groups = (
        [child("a"), child("b")],
        [vlmc.Corpus.merge(list(map(child, own)), name=own) for own in ("ab", "cd")],
    )
    assert (design_for(groups, ["kid", "visit"]).unit, design_for(pair, "kid/visit").unit) == ("kid", "visit")
    units = vlmc.compare(pair, 1, unit=["kid", "visit"]).test.transitions.units
    assert (units.sizes, units.crossed) == ([4, 4], False)  # one child's first visit is not the other's
    with pytest.raises(vlmc.InputError, match="no field 'day'"):
        vlmc.compare(pair, unit=["kid", "day"])


@pytest.mark.parametrize(("length", "start"), [(5, "pad"), (100, "drop")])
def test_quoted_rates_are_plain_counts(length, start):
    rng = np.random.default_rng(0)
    groups = [
        ["c" + "".join(rng.choice(list("ab"), length, p=(p, 1 - p))) for _ in range(2_000 // length)]
        for p in (0.7, 0.4)
    ]
    result = vlmc.compare(corpora_of(groups), 2, permutations=99)
    assert (result.model.start, "starts_padded" in codes(result)) == (start, start == "pad")
    first = result.findings[0]
    high, low = sorted(("".join(own).count(first.next) / len("".join(own)) for own in groups), reverse=True)
    assert first.context == ()
    assert first.sentence.endswith(f"{high:.0%} against {low:.0%}.")
    assert vlmc.compare(corpora_of(groups), 2, permutations=0, start="drop").model.start == "drop"
    assert vlmc.fit_joint(corpora_of(groups), 2).start == "drop"


def test_the_commands_give_the_library_s_verdicts(novelists, tmp_path, cli):
    path = tmp_path / "novels.csv"
    rows = [{**each.metadata, "symbols": " ".join(novelists.sequence(k))} for k, each in enumerate(novelists.documents)]
    pd.DataFrame([*rows, rows[0]]).to_csv(path, index=False)
    reading = ("--layout", "sequences", "--column", "symbols", "--split-by", "author", "--depth", 1, "--json")
    whole = novelists.select([*range(45), 0])
    for name, keys in (
        ("compare", "overall_p_value effect"),
        ("classify", "unit confusion"),
        ("cluster", "unit support"),
    ):
        printed, result = json.loads(cli(name, path, *reading)[1]), getattr(vlmc, name)(whole, by="author", depth=1)
        assert [printed[key] for key in keys.split()] == [result.to_dict()[key] for key in keys.split()]
        assert [notice["code"] for notice in printed["notices"]] == codes(result)
        assert "duplicates" in codes(result)
