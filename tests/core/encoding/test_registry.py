"""An encoder is declared in one place, and nothing else knows it by name."""

import ast
import json
import re
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

import vlmc_core as vlmc
from tests.core.report.reading import Page, printed_by
from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding import options
from vlmc_core.encoding.alignment import MANY_WORDS, prefers_many_words, style_defaults
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.encoded import Encoded
from vlmc_core.encoding.options import ENCODERS, Encoder, can_stream
from vlmc_core.passages.phrasebooks import Named

ROOT = Path(__file__).parents[3]
WORDS = {"V": ["apple", "orange", "island", "uncle"], "C": ["pear", "melon", "valley", "niece"]}


def initials(documents, settings, progress):
    tracks = []
    for document in documents:
        words = list(re.finditer(r"\w+", document.text))
        labels = ["V" if word[0][0].lower() in "aeiou" else "C" for word in words]
        tracks.append(Track.of(labels, spans=np.array([word.span() for word in words], np.int32).reshape(-1, 2)))
    return Encoded(tracks)


def initials_in_words(spelling, alphabet, settings):
    return Named(spelling, {"V": "vowel-initial word", "C": "consonant-initial word"})


INITIALS = Encoder(
    "Initials",
    "Whether each word opens with a vowel.",
    needs="text",
    function=f"{__name__}:initials",
    phrasebook=f"{__name__}:initials_in_words",
    noun="word",
    can_shuffle=True,
)


@pytest.fixture
def corpora(monkeypatch, tmp_path):
    """One author alternates the two kinds of word, and the other repeats them."""
    monkeypatch.setitem(ENCODERS, "initials", INITIALS)
    rng = np.random.default_rng(0)
    for name, change in {"Ann": 0.85, "Bob": 0.15}.items():
        (tmp_path / name).mkdir()
        for number in range(8):
            kinds = np.cumsum(rng.random(200) < change) % 2
            text = " ".join(rng.choice(WORDS["VC"[kind]]) for kind in kinds)
            (tmp_path / name / f"{number}.txt").write_text(f"{text}.")
    return [vlmc.read(tmp_path / name, encoder="initials", quiet=True) for name in ("Ann", "Bob")]


def test_a_new_encoder_gives_a_model_that_is_saved_and_scores_new_text(corpora, tmp_path):
    assert corpora[0].alphabet == ("C", "V")
    vlmc.fit_tree(corpora[0], depth=2).save(tmp_path / "ann.json")
    model = vlmc.load(tmp_path / "ann.json")
    assert set(model.contexts) == {("C",), ("V",)}

    def bits(text):
        (tmp_path / "new.txt").write_text(text)
        scores = model.score_corpus(vlmc.read(tmp_path / "new.txt", encoder=model.encoder, quiet=True))
        assert scores.notices == ()
        return scores.bits_per_symbol

    assert bits("every day is fine " * 9) < 0.5 < 2 < bits("the dog saw the cat " * 9)
    assert model.predict("a fine evening") == model.predict(["V"])


def test_a_new_encoder_gives_findings_in_its_own_words_with_passages_and_a_report(corpora, tmp_path, capsys):
    comparison = vlmc.compare(corpora, depth=2, permutations=99)
    finding = comparison.findings[0]
    assert re.match(r"After a \w+-initial word.*, a \w+-initial word", finding.sentence)
    assert {example.corpus for example in finding.examples} == {"Ann", "Bob"}
    for example in finding.examples:
        assert any(f"[{word}]" in example.passage.marked for word in WORDS[finding.next])

    comparison.save_report(tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text("utf-8"))
    assert "-initial word" in page.text
    assert "orange" in page.text
    assert finding.without_text().sentence in printed_by(page.script, capsys)


def test_a_new_encoder_is_offered_by_the_commands(corpora, cli, tmp_path):
    status, printed, _ = cli("fit", tmp_path / "Ann", "--as", "initials", "--depth", "2", "--json")
    assert (status, json.loads(printed)["alphabet"]) == (0, ["C", "V"])


@pytest.mark.parametrize("name", ENCODERS)
def test_what_the_registry_names_exists(name):
    encoder = ENCODERS[name]
    assert all(callable(resolve_name(each)) for each in filter(None, [encoder.function, encoder.phrasebook]))
    assert encoder.learns in (None, *(option.key for option in encoder.options))


def test_only_bins_and_pools_cannot_be_streamed():
    assert can_stream({"as": "words", "vocabulary": [], "pool": 1})
    assert can_stream({"as": "durations", "edges": [50], "pool": 0})
    assert not can_stream({"as": "durations", "edges": [], "pool": 0})
    assert not can_stream({"as": "letters", "pool": 2})


def test_style_is_judged_by_many_words_unless_the_user_chose_otherwise():
    prose = [Document("a", text="It was the end of the day, and we went down to the river.")]
    levels = {"as": "rhythm"}, {"as": "letters"}, {"as": "words", "top": 3}
    rhythm, letters, few = (encode(prose, level, name="a") for level in levels)
    assert [prefers_many_words(each) for each in (rhythm, letters, few)] == [True, False, True]
    assert style_defaults({"as": None}, rhythm) == MANY_WORDS
    assert style_defaults({"language": "en"}, rhythm) == style_defaults({}, letters) == style_defaults({}) == {}
    assert style_defaults({"top": 3}, few) == style_defaults({"as": "rhythm"}, rhythm) == {}


# These names mean nothing else in the project. Others, such as "words" and "tier", also name formats and fields.
UNAMBIGUOUS = {"rhythm", "letters", "consonants-vowels", "word-lengths", "punctuation"}
READS_A_NAME = re.compile(r"(\[|\.get\()'as'")
HOLDS_A_NAME = re.compile(rf"{READS_A_NAME.pattern}|\bcorpus_as\b|(?<![.\w])encoder(?![.\w\[])")


def branches_on_names(source):
    """The lines that compare something with an encoder's name, or look a name up in a table of their own."""
    tree, found = ast.parse(source), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "labels":
            node.value = ast.Constant(None)  # a widget may offer some of the encoders as its choices
    scopes = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    for scope in (*scopes, *tree.body):
        if isinstance(scope, ast.ClassDef):
            continue
        assignments = [node for node in ast.walk(scope) if isinstance(node, ast.Assign | ast.NamedExpr)]
        variables = {
            name.id
            for node in assignments
            if READS_A_NAME.search(ast.unparse(node.value))
            for name in ast.walk(node)
            if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store)
        }
        for node in ast.walk(scope):
            if isinstance(node, ast.Compare):
                sides = [node.left, *node.comparators]
            elif isinstance(node, ast.Match):
                sides = [node.subject, *(case.pattern for case in node.cases)]
            elif isinstance(node, ast.Dict):
                sides = [key for key in node.keys if isinstance(key, ast.Constant)]
                sides = sides if sum(key.value in ENCODERS for key in sides) > 1 else []
            else:
                continue
            names = {name for side in sides for name in _literals(side)} & ENCODERS.keys()
            texts = [text for text in map(ast.unparse, sides) if not text.endswith(".needs")]
            holds_name = any(HOLDS_A_NAME.search(text) or re.split(r"\W", text)[0] in variables for text in texts)
            if names & UNAMBIGUOUS or (names and holds_name):
                found.add(node.lineno)
    return sorted(found)


def _literals(node):
    if isinstance(node, ast.Tuple | ast.List | ast.Set | ast.pattern):
        return [value for child in ast.iter_child_nodes(node) for value in _literals(child)]
    return [node.value] if isinstance(node, ast.Constant) else []


@pytest.mark.parametrize(
    ("source", "lines"),
    [
        ("x = corpus.encoder.get('as') == 'words'", [1]),
        ("x = settings['as'] not in ('symbols', 'tier')", [1]),
        ("def f(s):\n    kind = s.get('as')\n    return kind == 'pos'", [3]),
        ("x = level == 'rhythm'", [1]),
        ("match s['as']:\n    case 'pos' | 'tier':\n        pass", [1]),
        ("size = {'words': 301, 'letters': 27}[by]", [1]),
        ("x = layout == 'symbols' or key == 'tier'", []),
        ("x = encoder_of(s).needs == 'durations' or first['as'] == second['as']", []),
    ],
)
def test_the_search_finds_a_branch_on_a_name(source, lines):
    assert branches_on_names(source) == lines


def test_nothing_outside_the_registry_branches_on_an_encoders_name():
    files = [file for folder in ("vlmc_core", "vlmc_app", "pages") for file in (ROOT / folder).rglob("*.py")]
    found = [
        f"{file.relative_to(ROOT).as_posix()}:{line}"
        for file in sorted(files)
        if not file.samefile(options.__file__)
        and file.parent.name != "migrations"  # an old format names the encoders of its day
        for line in branches_on_names(file.read_text("utf-8"))
    ]
    assert not found, f"Ask encoder_of(settings) for a trait in: {', '.join(found)}"
