"""What the Overview page hands on, without a browser."""

from tests.core.variation.test_overview import prose_shelf
from vlmc_app.state import levels
from vlmc_app.state.workspace import Workspace
from vlmc_app.views.shared import picked
from vlmc_app.widgets.texts import View
from vlmc_core.corpus.document import Document
from vlmc_core.design.subsets import Texts
from vlmc_core.encoding.encode import encode
from vlmc_core.notices import Notice


def test_the_corrected_p_value_stays_with_its_own_question_and_data(monkeypatch):
    work = Workspace({"shelf": prose_shelf()})
    for module in ("vlmc_app.views.shared.picked", "vlmc_app.widgets.texts"):
        monkeypatch.setattr(f"{module}.workspace", lambda: work)

    def shown(field="genre", level="words", **where):
        return picked.grid_notices(View(None, ["shelf"], level, None, Texts(()), where), "compare", field)

    notice = Notice("grid_corrected", "p = 0.2", "serious")
    picked.remember(View(None, ["shelf"], "words", None, Texts(()), {}), "compare", "genre", notice)
    assert shown() == [notice]
    assert shown("author") == shown(level="letters") == shown(author=["A0"]) == []
    levels.set_option(work, ["shelf"], levels.level_of(work, "shelf", "words"), "stop_words", ["the"])
    assert shown() == []


def test_only_a_new_corpus_has_its_elisions_split():
    work = Workspace({"contes": encode([Document("a", text="L'amour qu'il a")], {"as": "letters"}, name="contes")})

    def words():
        return levels.texts_now(work, "contes", {}, "words").sequence(0)

    assert words() == ["l'amour", "qu'il", "a"]
    levels.start_new(work, "contes")
    assert words() == ["l'", "amour", "qu'", "il", "a"]
