"""The Attribution and Similarity pages, without a browser."""

import pytest

from tests.browser.test_many_texts import prose
from tests.released.pages import controls, open_page
from vlmc_app.widgets import jobs
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.grouping import ORIGIN
from vlmc_core.storage.project import Project


@pytest.fixture(autouse=True)
def wait_for_jobs(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 120)


@pytest.fixture(scope="module")
def corpus():
    shelves = [("Ann", 0, range(8)), ("Bob", 1, range(8)), ("Disputed", 1, [9])]
    documents = [
        Document(f"{name}{k}", {ORIGIN: name, "volume": f"{name}{k % 4}"}, prose(author, k, 40))
        for name, author, seeds in shelves
        for k in seeds
    ]
    return encode(documents, {"as": "words"}, name="Shelves")


def shown(page, corpus, /, **settings):
    app = open_page(page, Project({corpus.name: corpus}, {f"{page}.{key}": value for key, value in settings.items()}))
    texts = [element.proto.body for element in app.get("html")]
    return " ".join([*texts, *(each.value for each in (*app.markdown, *app.caption, *app.error)), *controls(app)])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "Level: Common words"),
        ({"level": "letters", "tab": "rolling", "position": 5}, "points to Bob for “Disputed9”"),
        ({"groups": ["Bob"], "reference": ["group:Ann"], "tab": "answers"}, "Reference authors: ['group:Ann']"),
        ({"tab": "rival", "fold-field": "volume"}, "of the evidence speaks for Bob"),
        (
            {"unknown": [], "unit": "volume"},
            "in tests that left out whole volumes. That is 100%",
        ),
        ({"unknown": [], "text": "Of it.", "tab": "rolling"}, "too few to follow along"),
    ],
)
def test_attribution(corpus, settings, words):
    assert words in shown("attribution", corpus, **settings)


def test_another_corpus_gives_the_unknown_texts(corpus):
    """Each is encoded by itself, and so has its own short list of words."""
    known, disputed = corpus.documents[:-1], corpus.documents[-1:]
    corpora = {name: encode(own, {"as": "words"}, name=name) for name, own in [("Disputed", disputed), ("Both", known)]}
    assert "points to Bob for “Disputed9”" in open_page("attribution", Project(corpora)).get("html")[0].proto.body


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"tab": "distances"}, "Bob and Disputed are the most alike"),
        ({"by": "field:volume", "level": "letters"}, "Of these 9"),
        ({"by": "document", "colour": f"field:{ORIGIN}", "tab": "branches"}, "For 16 of 17, the nearest neighbour"),
    ],
)
def test_similarity(corpus, settings, words):
    assert words in shown("similarity", corpus, **settings)
