import vlmc_core as vlmc
from tests.core.covariates.planted import planted
from tests.released.pages import open_page
from vlmc_app.state.cache import cached
from vlmc_core.storage.project import Project


def said(corpus, settings):
    app = open_page("tree", Project({corpus.name: corpus}, settings))
    return " ".join(element.value for element in app.markdown).replace("\\", "")


def test_a_column_s_effect_is_said(tmp_path):
    corpus, values = planted(1_500, 0)
    rows = (f"{symbol},{push:.2f}\n" for symbol, push in zip(corpus.sequence(0), values["push"], strict=True))
    (tmp_path / "t.csv").write_text("s,push\n" + "".join(rows))
    corpus = vlmc.read(tmp_path / "t.csv", tier="s")
    model = cached(vlmc.fit_covariates, corpus, ["push"], choose="bic")  # so that the page need not wait for a job
    assert "clear effect" in model.summary()
    assert model.summary() in said(corpus, {"tree.tab": "covariates", "tree.covariates": ["push"]})


def test_weights_change_the_tree_and_gaps_are_filled():
    lives = vlmc.Corpus.from_sequences(["ab" * 200, "aabb" * 100], metadata=[{"w": 1}, {"w": 0}])
    weighed = said(lives, {"tree.tab": "covariates", "tree.extra": "weights", "tree.weight": "w"})
    assert "has 2 contexts" in weighed
    assert "Filled 2 gaps" in said(lives, {"tree.tab": "use", "tree.use.use": "fill", "tree.use.gaps": "ab*b*b"})
