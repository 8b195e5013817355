"""How to read each figure of a comparison. The page and the report say the same."""

TREE = (
    "A context is a past that sets the law of the next symbol. Where the corpora differ, each has a bar of its own, "
    "and the signs before a bar say whose law it is."
)
POINTS = "Points, from 0 to 100, say how far apart the chances of the next symbol lie."
FOREST = (
    "Each row is a context and a next symbol, with the gap between the corpora and its 95% interval. An interval "
    "ignores that its row was picked from many, so it can miss zero by chance. The adjusted p-value allows for that."
)
DISTANCES = (
    "The distance is how many of 100 next symbols would have to change to turn one corpus's laws into the other's. "
    "By chance is the same distance after their documents are shuffled."
)
MAP = "Neighbours have similar laws. The map is made without knowing which corpus a document is from."
PATH = (
    "A bar covers the penalties at which a context is specific. The farther right it starts, the more the tree gains "
    "by it. That gain counts symbols as if they were independent, so it is no test."
)
STABILITY = (
    "Each corpus's documents are redrawn with replacement, and the tree is fitted again. A context keeps its fate if "
    "it is again a context, and again shared, or again specific. Redrawing adds noise, which favours larger trees."
)


def dots(noun: str) -> str:
    return (
        f"A dot for each {noun}, larger where it has the context more often. The line is the whole corpus. "
        "A real difference shifts the whole cloud, and not just one dot."
    )
