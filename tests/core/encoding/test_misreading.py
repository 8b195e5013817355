import json

import pytest

import vlmc_core as vlmc
from tests.core.corpus import made_files as made
from tests.core.report.reading import printed_by
from vlmc_core.encoding.account import accounts_of
from vlmc_core.encoding.recoding import recode
from vlmc_core.notices import serious_notices
from vlmc_core.reading.grouping import split_corpus
from vlmc_core.reading.read import read_files
from vlmc_core.report.script import Script
from vlmc_core.storage.project import Project, pack, unpack

LINE = "It was a fine day, and all of them went out to see the ships."
MISREAD = {
    "time codes": f"[00:01:15] {LINE}\n" * 9,
    "markup": f"\\emph{{Well}} {LINE} \\cite{{smith}}\n" * 9,
    "tags on words": "It|PRP was|VBD a|DT fine|JJ day|NN .|.\n" * 9,
    "parse trees": "(S (NP (PRP It)) (VP (VBD was) (NP (DT a) (JJ fine) (NN day))) (. .))\n" * 9,
    "transcriber's marks": f"A: we::ll (0.5) {LINE} ((laughs))\n" * 9,
    "digits": f"{LINE} 1024 2048.5 77 31415\n" * 9,
    "web addresses": f"{LINE} https://example.org/ships/of/the/line\n" * 9,
    "more like Portuguese": made.PROSE * 9,
}


def read(files, **options):
    options = {"encoder": "rhythm", "language": "en", "format": "text", **options}
    return read_files([(name, text.encode()) for name, text in files.items()], name="c", **options)


@pytest.mark.parametrize("sign", MISREAD)
def test_one_misread_file_among_good_ones_is_named(sign):
    (notice,) = serious_notices([read({"good.txt": LINE * 50, "bad.txt": MISREAD[sign]})])
    assert notice.code == "possibly_misread"
    assert sign in notice.text
    assert "bad.txt" in notice.text
    assert "good.txt" not in notice.text


def test_times_among_symbols_are_noticed_and_a_few_note_lengths_are_not():
    phones = "".join(f"{at * 1500} {at * 1500 + 1500} {phone}\n" for at, phone in enumerate("abcabca"))
    assert "times or measures" in serious_notices([made.read_one("a.phn", phones)])[0].text
    assert not serious_notices([made.read_one("a.txt", "0.25 0.5 0.75 1.0 1.5 0.5 0.25 " * 9)])


def test_repeated_boilerplate_is_noticed():
    footer = "\nThis text may be shared freely, as long as this notice stays with it.\n"
    texts = {f"{count}.txt": " ".join([LINE] * count) for count in range(2, 6)}
    assert not serious_notices([read(texts)])
    (notice,) = serious_notices([read({name: text + footer for name, text in texts.items()})])
    assert "This text may be shared" in notice.text
    assert "This text" not in notice.without_text().text


def test_a_misreading_follows_its_documents_to_parts_encoders_projects_and_models():
    whole = read({"a/good.txt": LINE * 9, "b/bad.txt": MISREAD["time codes"]})
    good, bad = recode(split_corpus(whole, "folder"), {"as": "letters"})
    assert not serious_notices([good, split_corpus(whole, "folder")[0]])
    opened = unpack(pack(Project({"b": bad})), place="p").corpora["b"]
    assert serious_notices([vlmc.fit_tree(opened, depth=1)]) == serious_notices([bad]) != ()


def test_a_misreading_reaches_scores_and_classes():
    good, bad = read({"good.txt": LINE * 9}), read({"bad.txt": MISREAD["time codes"]})
    (notice,) = serious_notices([bad])
    assert notice in vlmc.fit_tree(good, depth=1).score_corpus(bad).notices
    assert notice in vlmc.fit_tree(bad, depth=1).score_corpus(good).notices
    assert notice in vlmc.classify([good, bad], depth=1).notices


@pytest.mark.parametrize("command", ["encode", "fit", "compare", "group", "minimal"])
def test_a_command_prints_a_misreading_once_and_keeps_it_in_its_json(cli, tmp_path, command):
    for name, text in {"good.txt": LINE * 9, "bad.txt": MISREAD["time codes"]}.items():
        (tmp_path / name).write_text(text)
    _, printed, notes = cli(command, *tmp_path.iterdir(), "--as", "rhythm", "--json")
    assert notes.count("is time codes") == 1
    assert "is time codes" in printed


@pytest.mark.parametrize("symbols", [True, False])
@pytest.mark.parametrize("text", [True, False])
def test_a_script_carries_a_misreading_and_quotes_it_only_with_text(tmp_path, capsys, symbols, text):
    (tmp_path / "a.txt").write_text(MISREAD["web addresses"])
    corpus = vlmc.read(tmp_path / "a.txt", encoder="letters", quiet=True)
    script = Script("a.py", [corpus], "print(json.dumps([notice.to_dict() for notice in corpora[0].notices]))")
    (notice,) = json.loads(printed_by(script.source(symbols=symbols, text=text), capsys))
    assert (notice["code"], notice["severity"]) == ("possibly_misread", "serious")
    assert ("example.org" in json.dumps(notice)) == text


def test_a_misreading_on_language_goes_when_the_language_is_put_right():
    assert not serious_notices(recode([read({"a.txt": made.PROSE * 9})], {"as": "rhythm", "language": "pt"}))


def test_pages_without_text_are_a_misreading():
    assert "1 of the 2 pages" in serious_notices([made.read_one("a.pdf", made.pdf([LINE, ""]))])[0].text


def test_real_files_raise_no_misreading(shared):
    paths = [path for path in (shared / "formats").iterdir() if path.suffix != ".md"]
    corpora = [vlmc.read(path, quiet=True) for path in [*paths, shared / "studies" / "sonnets.csv"]]
    corpora += [vlmc.read(path, quiet=True) for path in (shared / "sequences").glob("*.txt")]
    corpora += [vlmc.read(path, encoder="rhythm", quiet=True) for path in paths if path.suffix == ".conllu"]
    assert serious_notices(corpora) == ()


def test_the_account_counts_rows_words_and_symbols(cli, tmp_path):
    (tmp_path / "t.csv").write_text("id,text\na,One two three four.\nb,\nc,Five 66 seven.\n")
    (account,) = accounts_of(vlmc.read(tmp_path / "t.csv", encoder="letters", column="text", quiet=True))
    assert (account.found, account.words, account.words_encoded) == ((3, "row"), 7, 6)
    assert account.omissions == ["1 row with no text", "1 word that the encoder has no symbol for"]
    words = ("encode", tmp_path / "t.csv", "--as", "letters", "--column", "text")
    assert f"From 3 rows of 1 file, this corpus has 7 words, as {account.symbols} symbols." in cli(*words)[1]
    assert json.loads(cli(*words, "--json")[1])["files"] == [account.to_dict()]
