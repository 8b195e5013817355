"""The paper's Example 3.1 on the Minimal model page: a sample whose true classes are known."""

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import minimal as settings
from vlmc_app.widgets import kept
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.paper.source import TRUE_CLASSES, example_corpus, recovers_truth
from vlmc_core.wording import plural

_LENGTHS = (500, 1_000, 2_000, 3_000, 4_000, 5_000, 6_000, 8_000, 9_000, 10_000, 15_000, 20_000, 50_000, 100_000)
ABOUT = (
    "Simulated from Example 3.1 of García and González-López, “Minimal Markov models”. The source's true classes, "
    "by how their pasts end: " + "; ".join(f"{name}: {' or '.join(ends)}" for name, ends in TRUE_CLASSES.items()) + "."
)


def pick_seed() -> int:
    return kept.number("Seed of the sample", settings.EXAMPLE_SEED, help="Another seed draws another sample.")


def pick_sample(seed: int) -> Corpus:
    explained = "How many symbols are drawn. The longer the sample, the likelier it is that the true classes are found."
    length = kept.steps("Sample size", settings.EXAMPLE_LENGTH, _LENGTHS, format_func="{:,}".format, help=explained)
    return cached(example_corpus, length, seed)


def verdict(model: MinimalModel) -> str:
    states = plural(len(model.states), "context" if model.origin == "tree" else "past")
    found = (
        f"With {model.length:,} symbols, this cut puts {states} into {plural(len(model.classes), 'class', 'classes')}"
    )
    judged = f"{found}: exactly the true ones." if recovers_truth(model) else f"{found}, and misses the 5 true ones."
    return f"{judged} The relation is not transitive." if model.intransitivity else judged
