"""Long texts take other paths through the encoders, to the same symbols."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vlmc_core.corpus.document import Document
from vlmc_core.encoding import encoded, tokens
from vlmc_core.encoding.encode import encode

PIECES = ["The", "the", "garden", "été", "zzyxq", "Mr.", "1,500", "it's", ".", "?", "”", " ", " ", "\n", "\r", "\u3000"]
TEXTS = st.lists(st.lists(st.sampled_from(PIECES), max_size=25).map("".join), max_size=5)
ENCODERS = [
    {"as": "rhythm", "language": "en"},
    {"as": "letters"},
    {"as": "words", "top": 3},
    {"as": "word-lengths"},
    {"as": "punctuation"},
]


@pytest.mark.parametrize("encoder", ENCODERS, ids=lambda encoder: encoder["as"])
@settings(max_examples=25, derandomize=True, deadline=None)
@given(TEXTS)
def test_batches_change_nothing(encoder, texts):
    documents = [Document(str(number), text=text) for number, text in enumerate([*texts, "So it ends."])]
    whole = encode(documents, encoder, name="all")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(encoded, "BATCH_CHARACTERS", 1)
        patch.setattr(tokens, "_LONG_TEXT", 0)
        patch.setattr(tokens, "MAX_CHARACTERS", max(len(document.text) for document in documents) + 1)
        batched = encode(documents, encoder, name="all")
    for name in ("alphabet", "symbols", "offsets", "spans", "notices"):
        np.testing.assert_equal(getattr(batched, name), getattr(whole, name))


def test_a_text_may_have_more_distinct_pieces_than_the_first_table_holds(monkeypatch):
    monkeypatch.setattr(tokens, "_LONG_TEXT", 0)
    pieces = [str(number % 140_000) for number in range(150_000)]
    distinct, numbers, *_ = tokens._chunks(" ".join(pieces), None)
    assert (len(distinct), [distinct[number] for number in numbers]) == (140_000, pieces)


def test_a_short_text_is_encoded_without_importing_numba():
    program = f"""
import sys
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
for settings in {ENCODERS}:
    encode([Document("a", text="So it ends.")], settings, name="a")
print("numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"
