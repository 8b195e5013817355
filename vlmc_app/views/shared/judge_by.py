"""Judging prose by its words or its letters, whatever its corpora's own encoding."""

from collections.abc import Sequence

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Choice
from vlmc_app.state.declaring.shared import OWN_ENCODING
from vlmc_app.widgets import kept
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.recoding import recode
from vlmc_core.design.alike import MANY_WORDS, has_few_words, has_text
from vlmc_core.trees.new_text import reads_prose

_ENCODERS = {"words": MANY_WORDS, "letters": {"as": "letters"}}
_HELP = f"The {MANY_WORDS['top']} commonest words usually tell authors apart best. Your corpora stay as they are."


def pick_judge_by(setting: Choice[str], corpora: Sequence[Corpus], *, prefer_words: bool = False) -> str:
    """`prefer_words` passes over rhythm and a short list of words, which the Corpora page starts from."""
    is_prose = all(reads_prose(corpus.encoder) and has_text(corpus) for corpus in corpora)
    weak = is_prose and all(corpus.encoder.get("as") == "rhythm" or has_few_words(corpus) for corpus in corpora)
    kinds = {corpus.encoder.get("as", "symbols") for corpus in corpora}
    labels = {**setting.labels, OWN_ENCODING: f"As encoded: {min(kinds) if len(kinds) == 1 else 'mixed'}"}
    choices, first = list(labels) if is_prose else [OWN_ENCODING], "words" if weak and prefer_words else OWN_ENCODING
    return kept.select("Judge by", Choice(setting.key, labels=labels), choices, first, help=_HELP)


def judged_by(corpora: Sequence[Corpus], choice: str) -> Sequence[Corpus]:
    return cached(recode, corpora, _ENCODERS[choice]) if choice in _ENCODERS else corpora
