"""The Compare page on a large alphabet."""

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import vlmc_core as vlmc
from tests.app.views.compare.test_slider import PAGE
from tests.core.tree_sources import sparse_source
from vlmc_app.state import visitors
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs
from vlmc_core.reading.grouping import as_one_corpus


def pair():
    source = sparse_source(12, np.random.default_rng(0))
    return [
        vlmc.Corpus.from_sequences([source.simulate(200, 9 * k + n) for n in range(8)], name="XY"[k]) for k in (0, 1)
    ]


@pytest.mark.parametrize(("tab", "view"), [("halves", "separate"), ("path", "side-by-side")])
def test_it_starts_with_the_sparse_method_and_can_go_back_to_bic(tab, view, monkeypatch):
    start = Workspace(settings={"compare.tab": tab, "compare.view": view, "compare.stability": True})
    start.add(as_one_corpus(pair()))
    monkeypatch.setattr(visitors, "FIRST_VIEW", start)
    monkeypatch.setattr(jobs, "_PATIENCE", 120)
    app = AppTest.from_file(PAGE, default_timeout=120).run()
    assert not app.exception
    assert not app.error
    assert any("sparse method suits 12 symbols" in caption.value for caption in app.caption)
    next(box for box in app.selectbox if box.label == "Method of the tree").set_value("bic").run()
    assert not app.exception
    assert "Penalty" in [slider.label for slider in app.select_slider]


def test_the_report_names_the_method_and_the_test_is_the_same():
    sparse, usual = (vlmc.compare(pair(), 2, permutations=19, method=method) for method in ("sparse", "bic"))
    assert sparse.overall_p_value == usual.overall_p_value
    assert sparse.model.to_dict() == vlmc.fit_joint(pair(), 2, method="sparse").to_dict()
    assert "Dirichlet-multinomial" in sparse.report()
