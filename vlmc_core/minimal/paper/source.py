"""Example 3.1 of García and González-López: a chain of order 3 on three symbols, with five classes."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product

from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.replication import Seed, generator
from vlmc_core.trees.forward import simulate_codes
from vlmc_core.trees.model import TreeModel

NAME = "Example 3.1 (simulated)"
ALPHABET, ORDER = ("0", "1", "2"), 3
TRUE_CLASSES = {"L1": ("0", "22"), "L2": ("1",), "L3": ("12", "002"), "L4": ("102",), "L5": ("202",)}
"""Each class's contexts, which together are the source's tree (Section 3.3)."""

_LAWS = {
    "L1": (0.2, 0.3, 0.5),
    "L2": (0.4, 0.3, 0.3),
    "L3": (0.4, 0.1, 0.5),
    "L4": (0.1, 0.4, 0.5),
    "L5": (0.3, 0.5, 0.2),
}


@cache
def example_source() -> TreeModel:
    laws = {context: _LAWS[name] for name, contexts in TRUE_CLASSES.items() for context in contexts}
    return TreeModel.from_laws(ALPHABET, laws, name="Example 3.1")


def example_corpus(length: int = 9_000, seed: Seed = 1) -> Corpus:
    """One sequence. For one seed, a longer sample continues a shorter one."""
    codes = simulate_codes(example_source(), length, generator(seed))
    return Corpus.from_sequences([codes], name=NAME, alphabet=ALPHABET)


@cache
def true_classes(context: Context) -> tuple[str, ...]:
    """The true classes of the pasts that end in a context. There are several when it is too short to tell.

    >>> true_classes(("1", "2", "2")), true_classes(("0", "2"))
    (('L1',), ('L3', 'L4', 'L5'))
    """
    past = "".join(context)
    return tuple(
        name for name, ends in TRUE_CLASSES.items() if any(past.endswith(end) or end.endswith(past) for end in ends)
    )


def true_label(contexts: Iterable[Context]) -> str:
    """The one true class of all these contexts, or "mixed"."""
    names = {name for context in contexts for name in true_classes(context)}
    return names.pop() if len(names) == 1 else "mixed"


def is_true_partition(classes: Sequence[Iterable[Context]]) -> bool:
    """Whether these classes of contexts divide the pasts exactly as the source does."""
    return sorted(map(true_label, classes)) == sorted(TRUE_CLASSES)


def recovers_truth(model: MinimalModel) -> bool:
    """Whether the model has the five true classes, and leaves no past of three symbols out of them."""
    if not is_true_partition([group.members for group in model.classes]):
        return False
    return all(model.class_of(past) for past in product(ALPHABET, repeat=ORDER))
