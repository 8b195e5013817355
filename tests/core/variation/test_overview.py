"""The overview, on simulated texts whose truth is known."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.helpers import codes
from tests.core.report.reading import Page, printed_by
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.variation.permutation import _Fit
from vlmc_core.variation.wording import about_cell, grid_notice

WORDS = ["the", "of", "and", "to", "in", "that", "it", "with", "as", "upon", "while", "for"]


def simulated(about, effects=None, seed=0, lengths=400, spread=0.05):
    """`effects` gives, for a field, how far each of its values moves the symbols' log odds."""
    rng, moves, rows = np.random.default_rng(seed), {}, []
    for fields, length in zip(about, np.broadcast_to(lengths, len(about)), strict=True):
        logs = rng.normal(0, spread, 5)
        for field, size in (effects or {}).items():
            value = fields[field]
            is_number = isinstance(value, int)
            logs += (
                size * moves.setdefault((field, is_number or value), rng.normal(size=5)) * (value if is_number else 1)
            )
        rows.append(rng.choice(5, length, p=np.exp(logs) / np.exp(logs).sum()))
    return vlmc.Corpus.from_sequences(rows, metadata=about)


def shelf(authors=16, each=4, column="author"):
    rng = np.random.default_rng(1)
    years = rng.permutation(authors).tolist()
    return [
        {column: f"A{k}", "gender": "fm"[k % 2], "year": 5 * years[k] + j, "genre": ["tale", "news"][j % 2]}
        for k in range(authors)
        for j in range(each)
    ]


def found(result):
    return {cell.field for cell in result.cells if cell.found}


def plans(result):
    return {plan.name: plan for plan in result.plans}


def prose_shelf():
    """The genre changes only the marks, and the author only the words."""
    rng, documents = np.random.default_rng(0), []
    for fields in shelf(6, 4):
        weights = np.random.default_rng(int(fields["author"][1:])).uniform(1, 4, len(WORDS))
        marks = rng.choice(list(".!,;"), 60, p=[0.5, 0.3, 0.1, 0.1] if fields["genre"] == "tale" else [0.25] * 4)
        text = " ".join(" ".join(rng.choice(WORDS, 6, p=weights / weights.sum())) + mark for mark in marks)
        documents.append(Document(f"t{len(documents)}", {key: fields[key] for key in ("author", "genre")}, text))
    return encode(documents, {"as": "words"}, name="shelf")


@pytest.fixture(scope="module")
def prose():
    return vlmc.overview(prose_shelf(), levels=["words", "punctuation"])


def test_a_planted_effect_is_put_at_its_own_field_and_level(prose):
    assert {(cell.field, cell.level) for cell in prose.cells if cell.found} == {
        ("author", "words"),
        ("genre", "punctuation"),
    }
    assert prose.summary().startswith("The author matters for common words.")
    assert [cell.follow_up for cell in prose.leading] == ["cluster", "compare"]
    assert "among 24 documents, within each author" in about_cell(prose, prose.cell("genre", "punctuation"))
    assert grid_notice(prose, prose.cell("genre", "words")).severity == "serious"


def test_the_report_quotes_examples_and_its_script_gives_the_same_grid(prose, capsys):
    page = Page(prose.report())
    assert "where “genre” is" in page.text
    assert prose.to_frame().to_string(index=False, float_format="%.3f") in printed_by(page.script, capsys)


def test_the_levels_come_one_by_one_and_the_work_can_be_cancelled():
    seen = []
    whole = vlmc.overview(prose_shelf(), so_far=seen.append, permutations=99)
    assert [column.name for column in whole.columns] == ["words", "rhythm", "letters", "word-lengths", "punctuation"]
    assert [len(each.columns) for each in seen] == [1, 2, 3, 4]
    assert {cell.adjusted_p for each in seen for cell in each.cells} == {None}
    assert seen[0].cells[0].share == whole.cells[0].share

    def cancel(done):
        raise vlmc.Cancelled

    with pytest.raises(vlmc.Cancelled):
        vlmc.overview(prose_shelf(), progress=cancel)


@pytest.mark.parametrize("field", ["gender", "genre", "year"])
def test_each_field_is_found_alone_and_by_its_own_design(field):
    result = vlmc.overview(simulated(shelf(), {field: 0.02 if field == "year" else 0.5}))
    assert found(result) == {field}
    design = {name: (plan.unit, plan.within, plan.count) for name, plan in plans(result).items()}
    assert design == {
        "author": (None, (), 64),
        "gender": ("author", (), 16),
        "year": ("author", (), 16),
        "genre": (None, ("author",), 64),
    }


@pytest.mark.parametrize("column", ["author", "who"])
def test_an_author_is_no_evidence_for_the_fields_that_describe_them(column):
    result = vlmc.overview(simulated(shelf(column=column), {column: 0.4}))
    assert found(result) == {column}
    assert plans(result)["gender"].unit == column


def test_a_field_that_follows_the_year_is_not_credited_with_it_where_years_are_missing():
    rng = np.random.default_rng(2)
    about = [{"year": year, "side": "ab"[int(year + rng.normal(0, 20) > 60)]} for year in range(120)]
    corpus = simulated(about, {"year": 0.01})
    documents = [
        replace(each, metadata={"side": each.metadata["side"]}) if index % 3 == 0 else each
        for index, each in enumerate(corpus.documents)
    ]
    corpus = replace(corpus, documents=tuple(documents))
    result = vlmc.overview(corpus)
    assert (found(result), plans(result)["side"].count) == ({"year"}, 80)
    assert plans(result)["side"].held_fixed == "year:10"
    assert "missing_values" in codes(result)
    assert found(vlmc.overview(corpus, fields=["side"])) == {"side"}


def test_what_cannot_be_tested_says_why():
    about = [
        {"id": 100 + 6 * k + j, "file": f"{k}-{j}.txt", "author": f"A{k}", "gender": "fm"[k % 2], "verse": str(k == 0)}
        for k in range(4)
        for j in range(6)
    ]
    result = vlmc.overview(simulated(about, {"author": 0.5}))
    reasons = {name: plan.why_not and plan.why_not.code for name, plan in plans(result).items()}
    assert reasons == {"author": None, "gender": "few_units", "verse": "confounded_fields"}
    assert [cell["adjusted_p"] is None for cell in result.to_dict()["cells"]] == [False, True, True]
    assert "too few authors to tell here whether “gender” matters" in result.summary()


def test_twin_fields_are_tested_only_together_and_a_decade_gives_way_to_the_year():
    about = [{"genre": "ab"[k % 2], "medium": "xy"[k % 2], "year": k, "decade": k // 10 * 10} for k in range(40)]
    result = vlmc.overview(simulated(about, {"genre": 0.5, "year": 0.03}))
    assert found(result) == {"genre or medium", "year"}
    assert {cell.field for cell in result.cells if cell.adjusted_p is None} == {"genre", "medium", "decade"}


def test_an_author_with_one_work_is_not_told_apart_from_it():
    about = [{"source": f"{k}.txt", "piece": j, "author": f"A{k}"} for k in range(3) for j in range(6)]
    result = vlmc.overview(simulated(about, {"author": 0.5}))
    assert result.summary() == "The author matters. Its effect cannot be told apart from that of “source”."


def test_copies_count_once_and_a_strange_text_is_marked():
    corpus = simulated([{}] * 20)
    strange = vlmc.Corpus.from_sequences([np.random.default_rng(0).choice(2, 400)], names=["strange"])
    result = vlmc.overview(vlmc.Corpus.merge([corpus, strange, corpus.select([3])], name="all"))
    assert (result.cells, result.copies, list(result.outliers)) == ((), {21: 3}, [20])
    assert {"duplicates", "outliers"} <= set(codes(result))
    assert "add a table" in result.summary()
    assert result.draw().startswith(b"<")


def test_many_short_documents_are_tested_in_groups_and_mapped_by_their_source():
    about = [
        {"child": f"c{k % 4}", "session": f"s{k}", "age": k, "role": "xy"[j % 2]} for k in range(32) for j in range(30)
    ]
    result = vlmc.overview(simulated(about, {"role": 0.5}, lengths=6), permutations=199)
    assert found(result) == {"role"}
    assert (plans(result)["age"].unit, plans(result)["age"].within) == ("session", ("child",))
    assert plans(result)["role"].among.endswith("groups of documents, within each session")
    assert (result.point_noun, len(result.point_names)) == ("session", 32)


def test_the_share_is_the_adjusted_partial_r_squared_of_a_balanced_design():
    rng = np.random.default_rng(0)
    tested, other = np.arange(12) % 2, np.arange(12) // 4
    table, others = rng.normal(size=(12, 7)) + tested[:, None], np.eye(3)[other]
    without, within = (np.linalg.lstsq(each, table)[1].sum() for each in (others, np.column_stack([others, tested])))
    assert _Fit(table, tested[:, None], others).share == pytest.approx(1 - (within / 8) / (without / 9), rel=1e-9)


def test_a_short_and_varied_group_gives_false_findings_at_about_the_level():
    about, lengths = [{"side": "ab"[k < 6]} for k in range(30)], [60] * 6 + [600] * 24
    runs = [vlmc.overview(simulated(about, seed=seed, lengths=lengths), permutations=99) for seed in range(60)]
    assert sum(map(bool, map(found, runs))) <= 7  # a true rate of 5% passes this 99 times in 100


FIELDS = st.dictionaries(
    st.sampled_from(["author", "novel", "age", "year", "genre", "who", "id", "file", "speaker_id"]),
    st.tuples(st.integers(1, 30), st.booleans(), st.booleans(), st.sampled_from([0, 0, 0.2, 0.7])),
    max_size=5,
)


@settings(max_examples=40)
@given(FIELDS, st.integers(3, 40), st.integers(0, 1_000))
def test_any_table_of_fields_gives_a_sound_grid(fields, count, seed):
    rng, about = np.random.default_rng(seed), [{} for _ in range(count)]
    for name, (size, in_runs, numeric, missing) in fields.items():
        for index, each in enumerate(about):
            value = index * size // count if in_runs else rng.integers(size)
            each[name] = "" if rng.random() < missing else f"{'' if numeric else 'v'}{value}"
    result = vlmc.overview(
        simulated(about, seed=seed, lengths=[30, 30, 30, *rng.integers(0, 80, count - 3)]), permutations=199
    )
    for cell in json.loads(result.to_json())["cells"]:
        assert cell["share"] is None or 0 <= cell["share"] <= 1
        assert cell["adjusted_p"] is None or 0 < cell["adjusted_p"] <= 1
    assert all((plan.model is None) != (plan.why_not is None) for plan in result.plans)
    assert all(about_cell(result, cell) for cell in result.cells)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fields": ["colour"]}, "no field 'colour'"),
        ({"unit": "colour"}, "no field 'colour'"),
        ({"levels": ["smell"]}, "smell"),
        ({"levels": ["letters"]}, "no running text"),
        ({"permutations": 19}, "at least 79"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(vlmc.InputError, match=message):
        vlmc.overview(simulated(shelf()), **options)


def test_the_command_prints_the_cells(cli, tmp_path):
    rows = [{**each.metadata, "text": each.text} for each in prose_shelf().documents]
    pd.DataFrame(rows).to_csv(tmp_path / "shelf.csv", index=False)
    status, output, _ = cli("overview", tmp_path / "shelf.csv", "--levels", "words", "--fields", "author", "--json")
    [cell] = json.loads(output)["cells"]
    assert (status, cell["field"], cell["level"], cell["adjusted_p"]) == (0, "author", "words", 0.001)


def test_the_english_novels_differ_by_author_year_and_gender(shared):
    novels = vlmc.read(shared / "studies" / "eltec-english.csv", encoder="words", top=200, quiet=True)
    assert found(vlmc.overview(novels, levels=["words"])) == {"author", "year", "gender"}
    keyness = vlmc.compare(novels, 0, by="gender").keyness()
    assert set(np.array(keyness.symbols)[keyness.p_values <= 0.05]) == {"her", "herself", "she"}
