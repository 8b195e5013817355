import json

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_app.state.model_draft import FIRST_DRAFT, ModelDraft, model_of
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.trees.law_rows import model_from_rows

TEXT = "The cat sat on the mat, and the dog ran to the old house. A bird is singing in the garden. " * 40


def stored(draft):
    return ModelDraft.read(json.loads(json.dumps(draft.record())))


def fitted(encoder, **options):
    corpus = encode([Document(str(start), text=TEXT[start:]) for start in (0, 24)], {"as": encoder}, name="text")
    return corpus, vlmc.fit_tree(corpus, depth=2, **options)


def test_probabilities_are_read_as_people_write_them():
    model = model_from_rows("01", [["0", "0,4", "60%"], ["1", "1/3", " 2 / 3 "]], name="mine")
    np.testing.assert_allclose(model.probabilities, [[0.4, 0.6], [1 / 3, 2 / 3]], rtol=1e-12)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["0", 0.5, 0.5], ["1", 0.5, 0.4]], "The row for “1” has probabilities that add up to 0.9"),
        ([["0", 0.5, 0.5], [None, None, None], ["0", 1, None]], "Two rows have the context “0”"),
        ([["02", 0.5, 0.5]], "The row for “02” uses '2'"),
        ([[None, "half", None]], "The row with no context has “half”"),
        *(([["10", 0, cell]], f"“10” has “{cell}” as the probability of 1") for cell in ("7", -1, "1/0", "nan")),
        ([[None, None, ""]], "The table is empty"),
    ],
)
def test_a_wrong_row_is_named_by_its_context(rows, message):
    with pytest.raises(vlmc.InputError, match=message):
        model_from_rows(["0", "1"], rows, name="mine")


@pytest.mark.parametrize("encoder", ["rhythm", "letters", "words"])
@pytest.mark.parametrize("start", ["drop", "pad"])
def test_an_unedited_copy_is_its_original(encoder, start):
    corpus, model = fitted(encoder, start=start)
    copy = model_of(stored(ModelDraft.copy_of(model)), model.name)
    assert copy.to_dict() == model.to_dict()
    assert copy.surprisal_bits(corpus).tolist() == model.surprisal_bits(corpus).tolist()
    assert copy.predict("on the") == model.predict("on the")


def test_an_edit_changes_only_its_own_row():
    corpus, model = fitted("rhythm")
    draft = ModelDraft.copy_of(model)
    draft.rows[0][1:] = [f"1/{len(model.alphabet)}"] * len(model.alphabet)
    copy, symbols = model_of(stored(draft), "edited"), corpus.sequence(0)
    assert (copy.encoder, copy.symbol_names, copy.score) == (model.encoder, model.symbol_names, None)
    changed = np.flatnonzero(~np.isclose(copy.surprisal_bits(corpus), model.surprisal_bits(corpus))[:100])
    assert {model.context_of(symbols[:place]) for place in changed if place > 1} == {model.contexts[0]}


def test_a_removed_symbol_comes_back_with_its_column():
    assert stored(FIRST_DRAFT.with_symbols(["0"])).with_symbols(["0", "1"]) == FIRST_DRAFT
    assert stored(FIRST_DRAFT.with_symbols([])).with_symbols(["1"]).rows == [["1", 0.3], ["10", 0.6], ["00", 0.9]]


def test_only_unsaved_writing_would_be_lost():
    written = ModelDraft(["a", "b"], [["", "1/4", "3/4"]])
    assert written.would_be_lost([])
    assert written._replace(rows=[["", "1/4", None]]).would_be_lost([])
    assert not written.would_be_lost([model_of(written, "saved")])
    assert not ModelDraft.copy_of(model_of(written, "shown")).would_be_lost([])
