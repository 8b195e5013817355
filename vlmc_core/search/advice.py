"""Warnings about a fit that any estimator can give. Each says what to do."""

from collections.abc import Iterable

from vlmc_core.corpus.alphabet import Context, make_alphabet
from vlmc_core.counting.tree import CountTree
from vlmc_core.wording import listing

_AT_THE_BOUND = "Some contexts reach the depth bound of"


def fit_warnings(tree: CountTree, contexts: Iterable[Context]) -> list[str]:
    warnings = []
    if len(tree.alphabet) == 1:
        warnings.append("There is only one symbol, so there is nothing to predict. Check how the file was read.")
    if tree.max_depth > 0 and any(len(context) == tree.max_depth for context in contexts):
        warnings.append(depth_warning(tree.max_depth))
    dropped = tree.length - int(tree.total[0])
    if dropped > tree.length / 10:
        warnings.append(
            f"{dropped / tree.length:.0%} of the symbols are not scored, as they come too early in a document to have "
            "a full past. Lower the depth, or pad the start of each document."
        )
    return warnings


def depth_warning(depth: int) -> str:
    return f"{_AT_THE_BOUND} {depth}. A greater depth may find longer ones."


def is_depth_warning(warning: str) -> bool:
    return warning.startswith(_AT_THE_BOUND)


def alphabet_warnings(corpus_names: Iterable[str], alphabets: Iterable[Iterable[str]]) -> list[str]:
    """Names the symbols that a corpus lacks while another has them."""
    own = dict(zip(corpus_names, map(set, alphabets), strict=True))
    union = set().union(*own.values())
    return [
        f"{name} lacks {listing([repr(symbol) for symbol in make_alphabet(union - symbols)])}, found elsewhere. "
        "That is harmless for a rare symbol. For a common one, check that the corpora are encoded alike."
        for name, symbols in own.items()
        if symbols != union
    ]
