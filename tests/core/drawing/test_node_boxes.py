from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.node_boxes import headings
from vlmc_core.single.fit import fit_tree


def test_a_long_label_keeps_the_symbol_that_tells_siblings_apart():
    one, other = "Case=Nom|Gender=Fem|Number=Sing", "Case=Nom|Gender=Fem|Number=Plur"
    middle = ["president", "of", "the"]
    text = [one, *middle, "union", other, *middle, "senate", "former", *middle, "club"] * 100
    diagram = fit_tree(Corpus.from_sequences([text]), depth=4).diagram()
    labels = {headings(diagram, context)[0] for context in diagram.children[tuple(middle)]}
    assert labels == {f"{one} …", f"{other} …", "former … of the"}
