"""The Minimal model page below its dendrogram: the tabs, the user's own pasts, and the paper's Example 3.1."""

from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import minimal as settings
from vlmc_app.views.minimal.choices import for_alphabet, how_to_write
from vlmc_app.views.minimal.dendrogram import selected_class
from vlmc_app.views.shared.analyses import findings_tab
from vlmc_app.views.shared.use import show_chains, use_model
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.details import describer_of
from vlmc_app.widgets.downloads import download_menu, figure_and_table, table, table_files
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say, warn
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.tree_view import select, tree_view
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.minimal.choices import separator, split_line
from vlmc_core.minimal.figures.charts import class_diagram, synonym_chart
from vlmc_core.minimal.findings import minimal_findings, spell_all
from vlmc_core.minimal.fit import compare_models
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.paper import TRUE_CLASSES, example_corpus, recovers_truth
from vlmc_core.minimal.synonymy import synonyms
from vlmc_core.single.chains import fit_chains
from vlmc_core.wording import plural, shorten

# The user's own pasts, put to a test.


def show_test(corpus: Corpus, model: MinimalModel) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = kept.text(
            "Do these pasts predict alike?",
            for_alphabet(settings.ASKED, corpus),
            _suggested(corpus, model),
            help=how_to_write(corpus),
        )
        explained = "Pasts count as alike if no next symbol’s probability can differ by more than this."
        tolerance = kept.number(
            "Largest difference (percentage points)",
            settings.TOLERANCE,
            step=1.0,
            format="%g",
            help=explained,
            width=170,
        )
    if not (pasts := split_line(typed, corpus)):
        st.caption(how_to_write(corpus))
        return
    test = cached(synonyms, corpus, pasts, tolerance=tolerance)
    say(test.summary())
    chart(synonym_chart(test), "minimal.synonyms")
    aside(
        f"Each {test.noun} counts once, and the limits have 95% confidence. The test is meant for pasts that you "
        "chose before you saw the picture above. Pasts that you pick from it tend to confirm it."
    )
    warn(notice for notice in test.notices if notice not in corpus.notices)
    figure_and_table("synonyms", test)


def _suggested(corpus: Corpus, model: MinimalModel) -> str:
    """The two most frequent endings of one class, or else of the whole model."""
    pools = [group.endings for group in model.classes if len(group.endings) > 1]
    pools = pools or [{ending: counts for group in model.classes for ending, counts in group.endings.items()}]
    pairs = [sorted(((int(n.sum()), ending) for ending, n in pool.items()), reverse=True)[:2] for pool in pools]
    pair = max(pairs, key=lambda pair: pair[-1][0])
    return f"{separator(corpus)} ".join(model.spelling.context(ending) for _, ending in pair if len(pair) == 2)


def open_concordance() -> None:
    kept.keep(settings.TAB, "passages")


def show_tabs(corpus: Corpus, model: MinimalModel) -> None:
    sections = {
        "tree": lambda: _tree(model),
        "classes": lambda: _classes(model),
        "passages": lambda: _concordance(corpus, model),
        "test": lambda: show_test(corpus, model),
        "findings": lambda: _findings(corpus, model),
        "rivals": lambda: _comparison(corpus, model),
        "use": lambda: use_model(model.model(), settings.USE),
    }
    show_open_tab(settings.TAB, sections)


def _tree(model: MinimalModel) -> None:
    tree_view(class_diagram(model, selected_class(model)), settings.SELECTED, part="tree")


def _findings(corpus: Corpus, model: MinimalModel) -> None:
    describer = describer_of([corpus], model.depth, model.start)
    note = f"These are the most frequent pasts that fall into one class, each with its own rate. {describer.key}"
    findings_tab(cached(minimal_findings, model, describer), note, colours_of([corpus]))


def _classes(model: MinimalModel) -> None:
    table("minimal-classes", model.to_frame(), model=model)
    aside(
        "The table of states gives each past's class and its node number. The merges are in the layout of a SciPy "
        "linkage, in which the k-th merge makes the node that comes k places after the last state."
    )
    download_menu("States", "minimal-states", table_files("minimal-states", model.state_frame()))
    download_menu("Merges", "minimal-merges", table_files("minimal-merges", model.merge_frame()))


def _concordance(corpus: Corpus, model: MinimalModel) -> None:
    chosen = selected_class(model) or max(model.classes, key=lambda group: len(group.endings) > 1)
    labels = {  # by each class's first past
        group.members[0]: f"{group.name}: {shorten(spell_all(model.spelling, list(group.endings), 5), 60)}"
        for group in model.classes
    }
    live.select("Class", labels, chosen.members[0], partial(select, settings.SELECTED), width=420)
    concordance([corpus], list(chosen.endings), depth=model.depth, start=model.start, section=settings.PASSAGES)


def _comparison(corpus: Corpus, model: MinimalModel) -> None:
    chains = in_background("Fitting the chains", fit_chains, corpus, model.depth, start=model.start)
    if chains is None:
        return
    if comparison := in_background("Cross-validating", compare_models, corpus, model, chains):
        show_chains(comparison, "minimal")


# The paper's Example 3.1 on the Minimal model page: a sample whose true classes are known.

_LENGTHS = (500, 1_000, 2_000, 3_000, 4_000, 5_000, 6_000, 8_000, 9_000, 10_000, 15_000, 20_000, 50_000, 100_000)
ABOUT = (
    "Simulated from Example 3.1 of García and González-López, “Minimal Markov models”. The pasts of its true "
    "classes end as follows. " + "; ".join(f"{name}: {' or '.join(ends)}" for name, ends in TRUE_CLASSES.items()) + "."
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
        f"In {model.length:,} simulated symbols, {states} fall into {plural(len(model.classes), 'class', 'classes')}"
    )
    judged = (
        f"{found}, which are exactly the true ones."
        if recovers_truth(model)
        else f"{found}. These are not the source's 5 true classes."
    )
    if model.choices_matter:
        return f"{judged} Your choice of pasts changed the classes."
    return f"{judged} Some pasts in one class are alike only through a third." if model.intransitivity else judged
