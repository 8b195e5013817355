import json
import subprocess
import sys

import pytest

from tests.core.corpus import made_files as made
from vlmc_app.state.uploads import gather


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contents = {
        "doce.txt": "O menino já comeu o doce.",
        "a.txt": "Cats, cats and dogs.",
        "b.txt": "Dogs, dogs and rats.",
        "digits.txt": "0110>101",
        "bank.conllu": made.CONLLU,
        "classes.csv": "NOUN,content\nINTJ,content\nPUNCT,\n",
    }
    for name, text in contents.items():
        (tmp_path / name).write_text(text, encoding="utf-8")


def symbols(cli, *words):
    status, output, errors = cli("encode", *words, "--json")
    assert status == 0, errors
    return {document["name"]: " ".join(document["symbols"]) for document in json.loads(output)["documents"]}


def test_rhythm_as_json(cli):
    status, output, errors = cli("encode", "doce.txt", "--as", "rhythm", "--language", "pt", "--json")
    printed = json.loads(output)
    assert (status, errors, printed["alphabet"]) == (0, "", list("01234"))
    assert (printed["documents"][0]["name"], "".join(printed["documents"][0]["symbols"])) == ("doce.txt", "20103212104")


def test_prose_without_an_encoder_says_what_was_chosen(cli):
    status, output, errors = cli("encode", "doce.txt")
    assert "encoded as rhythm, in the language pt" in errors
    assert (status, output.splitlines()[1]) == (0, "Read as plain text in utf-8.")
    assert "2 0 1 0 3 2 1 2 1 0 4" in output


def test_the_encoders_options_are_flags(cli):
    assert (
        symbols(cli, "a.txt", "--as", "letters", "--keep-case", "--no-spaces", "--language", "en")["a.txt"][:9]
        == "C a t s c"
    )
    corrected = symbols(
        cli, "doce.txt", "--language", "pt", "--corrections", "menino=ME-ni-no", "--function-words", "o,já"
    )
    assert corrected == {"doce.txt": "2 1 0 0 2 0 1 2 1 0 4"}
    classed = symbols(cli, "bank.conllu", "--classes", "classes.csv", "--where", "name=first")
    assert classed == {"first": "ADP DET content content"}


def test_written_symbols_read_back(cli):
    expected = symbols(cli, "a.txt", "b.txt", "--as", "words", "--top", "2", "--output", "out.txt")
    assert list(symbols(cli, "out.txt", "--as", "symbols").values()) == list(expected.values())


def test_compared_corpora_share_one_vocabulary(cli):
    _, output, _ = cli("compare", "a.txt", "b.txt", "--as", "words", "--top", "1", "--depth", "1", "--json")
    assert json.loads(output)["alphabet"] == ["dogs", "⟨other⟩"]


def test_one_file_can_be_split_for_a_comparison(cli):
    _, output, _ = cli("compare", "bank.conllu", "--split-by", "name", "--pattern", "^.", "--depth", "0", "--json")
    assert json.loads(output)["corpora"] == ["f", "s"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["digits.txt", "--as", "rhythm"], "has no running text"),
        (["a.txt", "--as", "letters", "--top", "3"], "no option 'top'"),
        (["a.txt", "--classes", "missing.csv"], "missing.csv: there is no such file"),
        (["a.txt", "--classes", "abc"], "is not a pair"),
        (["a.txt", "--tier", "words"], "a.txt"),
        (["a.txt", "--where", "year"], "has no ="),
        (["digits.txt", "--split-by", "year"], "no field 'year'"),
    ],
)
def test_bad_input_gets_one_sentence(cli, words, message):
    status, output, errors = cli("encode", *words)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert message in errors


def test_reading_symbols_imports_no_parser():
    script = "import sys; from vlmc_app.cli import main; main(['encode', 'digits.txt']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, encoding="utf-8").stdout
    heavy = {"pandas", "lxml", "openpyxl", "pypdf", "pylangacq", "numba", "streamlit"}
    assert "digits has 7 symbols" in loaded
    assert not heavy & set(loaded.split())


def test_many_uploads_are_one_corpus_and_each_zip_its_own():
    files = [*((f"{number}.TextGrid", b"") for number in range(7)), ("1.wav", b""), ("more.zip", b"")]
    assert [(upload.name, len(upload.files)) for upload in gather(files)] == [("7 files", 7), ("more", 1)]
