import json
import subprocess
import sys

import pytest

import vlmc_core as vlmc
from tests.core.tree_sources import INCOMPLETE, sample, spelt


@pytest.fixture
def path(tmp_path):
    (tmp_path / "abc.txt").write_text(" ".join(sample(INCOMPLETE, 5_000).sequence(0)))
    return tmp_path / "abc.txt"


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--method kt --frequent 0.3", {"method": "kt", "frequent": 0.3}),
        (
            "--method context --significance 0.01 --min-count 2",
            {"method": "context", "significance": 0.01, "min_count": 2},
        ),
        ("--method bct --beta 0.6 --complete", {"method": "bct", "beta": 0.6, "complete": True}),
        ("--choose cv --seed 3 --start pad --workers 2", {"choose": "cv", "seed": 3, "start": "pad"}),
    ],
)
def test_fit_prints_what_the_library_gives(cli, path, flags, options):
    model = vlmc.fit_tree(vlmc.read(path, quiet=True), depth=3, **options)
    assert json.loads(cli("fit", path, "--depth", 3, "--json", *flags.split())[1]) == json.loads(model.to_json())
    lines = cli("fit", path, "--depth", 3, *flags.split())[1].splitlines()
    assert f"score {model.score:.3f}. " in lines[1]
    assert lines[-len(model.contexts) - 1].split() == ["context", "count", "P(a)", "P(b)", "P(c)"]


@pytest.mark.parametrize(
    ("flags", "key", "rows"),
    [
        ("--champions --penalty 1", "champions", 4),
        ("--method bct --trees 3", "trees", 3),
        ("--chains", "models", 4),
        ("--method bct --sequential 4990", "nats", 10),
        ("--method bct --entropy", "interval", 2),
        ("--bootstrap 20", "contexts", 5),
        ("--online", "snapshots", 89),
    ],
)
def test_fit_prints_and_draws_each_report(cli, path, flags, key, rows):
    status, out, _ = cli("fit", path, "--depth", 2, "--json", "--figure", path.with_suffix(".svg"), *flags.split())
    assert (status, len(json.loads(out)[key])) == (0, rows)
    figure = path.with_suffix(".svg").read_text("utf-8")
    assert "<svg" in figure
    assert "mathdefault" not in figure
    assert cli("fit", path, "--depth", 2, *flags.split())[0] == 0


@pytest.mark.parametrize("flags", ["--trees 3", "--method kt --penalty 1", "--online --complete", "--bootstrap 0"])
def test_flags_that_do_not_fit_get_one_sentence(cli, path, flags):
    status, out, errors = cli("fit", path, *flags.split())
    assert (status, out) == (2, "")
    assert errors.splitlines()[-1].startswith("vlmc: ")


def test_a_plain_fit_imports_neither_pandas_nor_scipy_s_routines(path):
    # Numba imports SciPy's bare package, to check its version.
    script = (
        "import sys; from vlmc_app.cli import main; main(['fit', sys.argv[1]]);"
        "print([name for name in ('pandas', 'scipy.sparse', 'scipy.special', 'plotly') if name in sys.modules])"
    )
    lines = subprocess.run(
        [sys.executable, "-c", script, path], capture_output=True, encoding="utf-8"
    ).stdout.splitlines()
    assert spelt(line.split()[0] for line in lines[4:-1]) == spelt(INCOMPLETE.contexts)
    assert lines[-1] == "[]"


def test_score_encodes_text_as_the_model_s_corpus_was(cli, tmp_path):
    (tmp_path / "old.txt").write_text("The cat sat on the mat, and the rat sat on the hat. " * 40)
    (tmp_path / "new.txt").write_text("The zebra sat on the hat.")
    (tmp_path / "model.json").write_text(cli("fit", tmp_path / "old.txt", "--as", "word-lengths", "--json")[1], "utf-8")
    status, out, errors = cli("score", tmp_path / "model.json", tmp_path / "new.txt", "--json")
    expected = vlmc.load(tmp_path / "model.json").score_corpus(vlmc.Corpus.from_sequences(["353233"]))
    (document,) = json.loads(out)["documents"]
    assert (status, document["length"], document["unknown_symbols"]) == (0, 6, 1)
    assert document["bits_per_symbol"] == pytest.approx(expected.bits_per_symbol)
    assert "outside the model's alphabet: '5'" in errors
    assert "bits per symbol" in cli("score", tmp_path / "model.json", tmp_path / "new.txt", "--as", "letters")[1]


@pytest.mark.parametrize("command", ["fit", "fit --stream", "minimal", "compare", "compare --stream", "group"])
@pytest.mark.parametrize("encoding", ["classes", "word-lengths"])
def test_every_kind_of_model_reads_new_text_as_it_read_its_own(cli, tmp_path, command, encoding):
    texts, flags, symbols = {
        "classes": (["p a t e k a " * 90, "t a a p e " * 90, "k e p a a"], ["--classes", tmp_path / "cv"], "CVCVV"),
        "word-lengths": (["The cat is on a mat. " * 90, "A dog is in it. " * 90, "It is a cat."], [], "2213"),
    }[encoding]
    (tmp_path / "cv").write_text("a = V\ne = V\np = C\nt = C\nk = C\n")
    *corpora, new = paths = [tmp_path / f"{name}.txt" for name in ("one", "two", "new")]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    fitted = cli(*command.split(), *corpora, *(flags or ["--as", encoding]), "--depth", 1, "--json")[1]
    (tmp_path / "model.json").write_text(fitted)
    model = vlmc.load(tmp_path / "model.json")
    tree = model if isinstance(model, vlmc.TreeModel) else model.model(0)
    (document,) = json.loads(cli("score", tmp_path / "model.json", new, "--json")[1])["documents"]
    assert (document["length"], document["unknown_symbols"]) == (len(symbols), 0)
    expected = tree.score_corpus(vlmc.Corpus.from_sequences([symbols]))
    assert document["bits_per_symbol"] == pytest.approx(expected.bits_per_symbol)


def test_a_model_records_an_encoder_only_if_all_its_corpora_had_it(tmp_path):
    (tmp_path / "cat.txt").write_text("The cat is on a mat. " * 90)
    letters, lengths = (vlmc.read(tmp_path / "cat.txt", encoder=name) for name in ("letters", "word-lengths"))
    trees = [vlmc.fit_bayesian(letters, 2).model(0), vlmc.champion_trees(letters, 2).model(0)]
    assert [tree.settings["encoder"] for tree in trees] == [letters.encoder] * 2
    assert "encoder" not in vlmc.fit_joint([letters, lengths], 1).model(1).settings


def test_a_mixture_is_fitted_scored_and_simulated(cli, path):
    model, file = vlmc.fit_mixture(corpus := vlmc.read(path, quiet=True)), path.with_name("model.json")
    file.write_text(cli("fit", path, "--method", "mixture", "--json", "--figure", path.with_suffix(".svg"))[1], "utf-8")
    assert json.loads(cli("score", file, path, "--json")[1]) == model.score_corpus(corpus).to_dict()
    assert cli("simulate", file, "--seed", 1)[1].strip() == "".join(model.simulate(100, 1))
    assert cli("fit", path, "--method", "mixture")[1].startswith("The last 2 symbols help")
    assert "takes no --penalty" in cli("fit", path, "--method", "mixture", "--penalty", 1)[2]
