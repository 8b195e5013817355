"""Tags for raw text: the logic on a small pipeline of rules, and the English model where it is installed."""

import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding import tagger
from vlmc_core.encoding.encode import encode, encode_alike
from vlmc_core.encoding.settings import choices_for, complete_settings, settings_notices
from vlmc_core.errors import Cancelled, InputError

pytestmark = pytest.mark.skipif(not tagger.has_spacy(), reason="needs the spacy extra")

ENGLISH = tagger.installed_models().get("en_core_web_sm")
TEXT = "The cats\n  sleep.\n\nThe dog sleeps."
PORTUGUESE = "O menino não comeu o doce que a mãe fez para o avô. " * 4
RULES = {
    "the": {"POS": "DET", "DEP": "det"},
    "cats": {"POS": "NOUN", "DEP": "nsubj:pass", "MORPH": "Number=Plur"},
    "dog": {"POS": "NOUN", "DEP": "nsubj", "MORPH": "Number=Sing"},
    "sleep": {"POS": "VERB", "DEP": "ROOT"},
    "sleeps": {"POS": "VERB", "DEP": "ROOT", "MORPH": "Tense=Pres"},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    import spacy

    pipeline, folder = spacy.blank("en"), tmp_path_factory.mktemp("model")
    pipeline.meta.update(name="small", version="1.2.3")
    ruler = pipeline.add_pipe("attribute_ruler")
    ruler.add([[{}]], {"POS": "X", "DEP": "dep"})
    for word, tags in RULES.items():
        ruler.add([[{"LOWER": word}]], tags)
    pipeline.to_disk(folder)
    return folder


@pytest.fixture(autouse=True)
def only_the_small_model(folder, tmp_path, monkeypatch):
    monkeypatch.setenv(tagger.FOLDER, str(tmp_path / "cache"))
    monkeypatch.setenv(tagger.FOLDERS, str(folder))
    monkeypatch.setattr(tagger.metadata, "entry_points", lambda group: [])
    monkeypatch.setattr(tagger, "_unsaved", {})


@pytest.fixture
def read_by_model(monkeypatch):
    texts, run = [], tagger._run
    monkeypatch.setattr(tagger, "_run", lambda *given: texts.extend(given[2].values()) or run(*given))
    return texts


def tagged(text=TEXT, encoder="pos", progress=None, **options):
    return encode([Document("a", text=text)], {"as": encoder, **options}, name="a", progress=progress)


def test_the_three_encoders_keep_places_and_record_the_model():
    corpus = tagged()
    assert " ".join(corpus.sequence(0)) == "DET NOUN VERB X DET NOUN VERB X"
    assert [TEXT[start:end] for start, end in corpus.spans[:4]] == ["The", "cats", "sleep", "."]
    assert corpus.encoder["tagger"] == "en_small"
    assert corpus.encoder["found_tagger"].startswith("en_small 1.2.3, spaCy 3.")
    assert encode(corpus.documents, json.loads(json.dumps(corpus.encoder)), name="a").digest == corpus.digest
    assert tagged(encoder="relation").sequence(0)[:3] == ["det", "nsubj", "root"]
    number = tagged(encoder="feature", skip_unmarked=True)
    assert (number.sequence(0), number.encoder["feature"]) == (["Plur", "Sing"], "Number")
    assert list(choices_for("feature", number.documents, number.encoder)) == ["Number", "Tense"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=30)
@given(st.text("ab.' \n\r\t\u00a0\u00ad😀", max_size=40))
def test_words_cover_the_text_in_order(monkeypatch, text):
    monkeypatch.setattr(tagger, "_LONGEST", 12)
    corpus = tagged(text := text + " a", tagger="en_small")
    covered = "".join(text[start:end] for start, end in corpus.spans)
    assert covered.replace("\u00ad", "") == "".join(text.replace("\u00ad", "").split())


def test_the_command_takes_a_folder(cli, folder, tmp_path, monkeypatch):
    monkeypatch.delenv(tagger.FOLDERS)
    (path := tmp_path / "a.txt").write_text(TEXT)
    status, *_ = cli("encode", path, "--as", "pos", "--tagger", folder, "--output", tmp_path / "tags.txt")
    assert (status, (tmp_path / "tags.txt").read_text().split()[:3]) == (0, ["DET", "NOUN", "VERB"])
    assert vlmc.read(path, tagger=folder, quiet=True).encoder["as"] == "pos"


def test_no_text_is_tagged_twice(read_by_model):
    tagged()
    tagged(encoder="relation")
    tagged(f"{TEXT}\n\nThe end.\n\nThe end.")
    assert read_by_model == ["The cats sleep.", "The dog sleeps.", "The end."]


def test_a_model_that_was_saved_again_tags_again(folder, read_by_model):
    tagged()
    (folder / "README").write_text("trained again")
    tagged()
    assert len(read_by_model) == 4


def test_a_damaged_cache_loses_nothing(tmp_path, read_by_model):
    expected = tagged().sequence(0)
    next((tmp_path / "cache").iterdir()).write_bytes(b"damaged" * 999)
    assert tagged().sequence(0) == tagged().sequence(0) == expected
    assert len(read_by_model) == 4


def test_progress_rises_and_a_cancelled_run_is_resumed(monkeypatch, read_by_model):
    monkeypatch.setattr(tagger, "_BATCH", 1)

    def cancel(done):
        if done > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        tagged(progress=cancel)
    assert len(read_by_model) == 1
    seen = []
    tagged(TEXT + "\n\nThe cats sleep..", progress=seen.append)
    assert (seen, len(read_by_model)) == ([0, 15 / 31, 1], 3)


def test_own_tags_come_first_and_are_never_mixed_with_a_models():
    treebank = Document("t", text="The dog", tracks={"upos": Track.of(["A", "B"])})
    groups = [("treebank", [treebank]), ("raw", [Document("r", text=TEXT)])]
    own = encode([treebank], {"as": "pos"}, name="treebank")
    assert (own.sequence(0), "tagger" in own.encoder) == (["A", "B"], False)
    assert "(tagger)" in settings_notices([own, tagged()])[0].text
    with pytest.raises(InputError, match=r"raw has no part-of-speech tags.*Name a tagger"):
        encode_alike(groups, {"as": "pos"})
    assert encode_alike(groups, {"as": "pos", "tagger": "en_small"})[0].sequence(0) == ["DET", "NOUN"]
    assert list(choices_for("tagger", [treebank])) == ["", "en_small"]


def test_a_model_for_another_language_is_not_used_unasked():
    with pytest.raises(InputError, match="python -m spacy download pt_core_news_sm"):
        tagged(PORTUGUESE)
    notice = tagged(PORTUGUESE, tagger="en_small").notices[0]
    assert notice.code == "tagger_language"
    assert "Portuguese" in notice.text
    mixed = [Document("en", text="It is the end of the day. " * 20), Document("pt", text=PORTUGUESE)]
    with pytest.raises(InputError, match="pt is not in English"):
        encode(mixed, {"as": "pos"}, name="a")


def test_another_version_is_warned_of():
    notice = tagged(found_tagger="en_small 1.0").notices[0]
    assert notice.code == "tagger_changed"
    assert "en_small 1.0" in notice.text


def test_what_is_missing_is_named(monkeypatch, tmp_path):
    for name in ("os", str(tmp_path), "~nobody/x", "a\0b"):
        with pytest.raises(InputError, match=r"no installed spaCy model.*en_small"):
            tagged(tagger=name)
    with pytest.raises(InputError, match="gives no morphological features"):
        tagged("The end", "feature")
    (tmp_path / "meta.json").write_text('{"lang": "en", "name": "bad", "version": "1"}')
    (tmp_path / "config.cfg").write_text("not a model")
    with pytest.raises(InputError, match="en_bad failed"):
        tagged(tagger=tmp_path)
    stored = tagged().encoder
    monkeypatch.setattr(tagger, "has_spacy", lambda: False)
    with pytest.raises(InputError, match=r'pip install "\.\[spacy\]".*python -m spacy download en_core_web_sm'):
        tagged()
    assert complete_settings(stored, [Document("a", text=TEXT)])["tagger"] == "en_small"  # a project still opens


@pytest.mark.skipif(ENGLISH is None, reason="needs spaCy's model en_core_web_sm")
def test_the_english_model():
    text, model = "She didn’t see the old\ndogs in London.", ENGLISH.folder
    assert " ".join(tagged(text, tagger=model).sequence(0)) == "PRON AUX PART VERB DET ADJ NOUN ADP PROPN PUNCT"
    assert tagged(text, "relation", tagger=model).sequence(0)[:4] == ["nsubj", "aux", "neg", "root"]
    assert tagged(text, "feature", tagger=model, feature="Number").sequence(0)[6] == "Plur"
