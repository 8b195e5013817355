"""What is attributed, among whom, and how."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import FOCUS, OWN_ENCODING, TYPED
from vlmc_app.state.settings import attribution as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.shared.judge_by import judged_by
from vlmc_app.widgets import kept, pickers
from vlmc_core.attribution.grams import usual_depth
from vlmc_core.attribution.result import Classification
from vlmc_core.attribution.run import MOST_CORPORA, classify
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.recoding import recode
from vlmc_core.design.alike import MANY_WORDS, has_text
from vlmc_core.design.noticing import design_fields
from vlmc_core.replication import Progress
from vlmc_core.trees.new_text import encoder_for, typed_corpus

_UNSIGNED = re.compile(r"unknown|disputed|anonym|unsigned|questioned|doubtful|myster", re.IGNORECASE)
_UNIT = "What is held out whole. Pieces of one book resemble each other, and would make the accuracy too hopeful."


class Choices(NamedTuple):
    by: str
    unit: str | None
    depth: int | None
    start: str
    folds: int
    seed: int


def pick_unknown() -> Corpus | None:
    """None for a pasted text."""
    corpora = workspace().corpora
    names = list(corpora) if len(corpora) > 2 else []
    likely = [name for name in [*_focus(), *reversed(names)] if name in names and _UNSIGNED.search(name)]
    return corpora.get(kept.select("Unknown texts", settings.UNKNOWN, [TYPED, *names], [*likely, TYPED][0]))


def pick_candidates(unknown: Corpus | None) -> list[Corpus]:
    corpora = workspace().corpora
    names = [name for name in corpora if unknown is None or name != unknown.name]
    if (chosen := kept.value(settings.CORPORA)) and unknown is not None and unknown.name in chosen:
        kept.keep(settings.CORPORA, [name for name in chosen if name != unknown.name])
    focus = [name for name in _focus() if name in names]
    first = (focus if len(focus) > 1 else _without_wholes(names))[:MOST_CORPORA]
    picked = kept.multiselect("Candidates", settings.CORPORA, names, first, max_selections=MOST_CORPORA, wrap=False)
    return [corpora[name] for name in picked]


def _without_wholes(names: list[str]) -> list[str]:
    """A corpus that was split stays in the list, and is no rival of its own parts."""
    corpora = workspace().corpora
    texts = {name: {(each.name, each.text) for each in corpora[name].documents if each.text} for name in names}
    return [name for name in names if not any(part and part < texts[name] for part in texts.values())]


def _focus() -> list[str]:
    return kept.value(FOCUS) or []


def pick_more(corpora: Sequence[Corpus], by: str) -> Choices:
    units = list(dict.fromkeys([*settings.UNIT.labels, *cached(design_fields, corpora)]))
    unit = kept.select("Unit", settings.UNIT, units, help=_UNIT)
    size = {"words": MANY_WORDS["top"] + 1, "letters": 27}.get(by) or len({s for c in corpora for s in c.alphabet})
    depth = kept.number("Depth", settings.DEPTH, usual_depth(size), help="The longest context, in symbols.")
    start = pickers.pick_start(settings.PAD)
    folds, seed = kept.number("Folds", settings.FOLDS), kept.number("Seed of the folds", settings.SEED)
    return Choices(by, unit or None, depth, start, folds, seed)


def cross_validated(corpora: Sequence[Corpus], choices: Choices, progress: Progress | None = None) -> Classification:
    by, unit, depth, start, folds, seed = choices
    alike = judged_by(corpora, by)
    return classify(alike, unit=unit, depth=depth, start=start, folds=folds, seed=seed, progress=progress)


def with_unknown(result: Classification, unknown: Corpus | None, by: str) -> Classification:
    known = result.judge.known.whole
    encoder = encoder_for(known.encoder, known.alphabet)
    if unknown is None:
        hint = "Paste a text here, or choose a corpus under “Unknown texts”."
        text = kept.text_area("Text", settings.TEXT, placeholder=hint, label_visibility="collapsed", height=68)
        if not text.strip():
            return result
        unknown = cached(typed_corpus, text, known.alphabet, encoder)
    elif by != OWN_ENCODING and has_text(unknown):
        unknown = cached(recode, [unknown], encoder)[0]
    return cached(Classification.with_unknown, result, unknown)
