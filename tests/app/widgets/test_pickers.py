from dataclasses import replace

from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import pickers
from vlmc_core import Corpus


def test_a_new_corpus_is_paired_only_with_one_of_its_kind(monkeypatch):
    work = Workspace()
    monkeypatch.setattr(pickers, "workspace", lambda: work)

    def pair_after(name, kind):
        work.focus([work.add(replace(Corpus.from_sequences(["ab"], name=name), encoder={"as": kind}))])
        return pickers._in_focus(2)

    pair_after("a", "rhythm")
    assert pair_after("b", "letters") == ["a", "b"]  # there is no other
    assert pair_after("c", "rhythm") == ["a", "c"]
    assert pair_after("d", "symbols") == ["a", "c"]
