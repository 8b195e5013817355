"""The Attribution and Similarity pages, without a browser."""

import pytest

from tests.browser.test_many_texts import prose
from tests.released.pages import controls, open_page
from vlmc_app.widgets import jobs
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.storage.project import Project


@pytest.fixture(autouse=True)
def wait_for_jobs(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 120)


@pytest.fixture(scope="module")
def corpora():
    """Each is encoded by itself, and so has its own short list of words."""

    def shelf(name, author, seeds):
        documents = [Document(f"{name}{k}", {"book": f"{name}{k % 4}"}, prose(author, k, 40)) for k in seeds]
        return encode(documents, {"as": "words"}, name=name)

    return {"Ann": shelf("Ann", 0, range(8)), "Bob": shelf("Bob", 1, range(8)), "Disputed": shelf("Disputed", 1, [9])}


def shown(page, corpora, /, **settings):
    app = open_page(page, Project(corpora, {f"{page}.{key}": value for key, value in settings.items()}, format=1))
    texts = [element.proto.body for element in app.get("html")]
    return " ".join([*texts, *(each.value for each in (*app.markdown, *app.caption, *app.error)), *controls(app)])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "Level: Most frequent words"),
        ({"by": "letters", "tab": "rolling", "position": 5}, "Disputed9 resembles Bob"),
        ({"unknown": "", "corpora": ["Ann", "Bob"], "unit": "book"}, "With whole books held out, 16 of 16"),
        ({"unknown": "", "corpora": ["Ann", "Bob"], "text": "Of it.", "tab": "rolling"}, "too few to follow along"),
    ],
)
def test_attribution(corpora, settings, words):
    assert words in shown("attribution", corpora, **settings)


def test_a_corpus_that_was_split_is_no_candidate_beside_its_parts(corpora):
    whole = Corpus.merge([corpora["Ann"], corpora["Bob"]], name="Both")
    assert "16 of 16" in shown("attribution", {"Both": whole, **corpora})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"tab": "distances"}, "Bob and Disputed are the most alike"),
        ({"by": "field:book", "judge-by": "letters"}, "Of these 9"),
        ({"by": "document", "colour": "field:corpus", "tab": "branches"}, "16 of 17 have a nearest neighbour"),
    ],
)
def test_similarity(corpora, settings, words):
    assert words in shown("similarity", corpora, **settings)
