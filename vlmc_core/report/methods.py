"""Sentences that every methods paragraph shares."""

from collections.abc import Sequence

from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.wording import listing, plural, shorten


def described(corpora: Sequence[Corpus]) -> str:
    """Their names and sizes."""
    sizes = [
        f"{name} ({plural(len(corpus.documents), 'document')}, {plural(len(corpus), 'symbol')})"
        for name, corpus in zip(distinct_names(corpus.name for corpus in corpora), corpora, strict=True)
    ]
    return listing(sizes, 10)


def encoding_sentences(corpora: Sequence[Corpus]) -> list[str]:
    texts = [encoder_text(corpus) for corpus in corpora]
    if len(set(texts)) == 1:
        return [f"The texts were encoded as {texts[0]}."] if texts[0] else []
    named = zip(distinct_names(corpus.name for corpus in corpora), texts, strict=True)
    return [f"{name} was encoded as {text}." for name, text in named if text]


def boundary_sentence(depth: int, start: str) -> str:
    dropped = f"scoring began after each document's first {plural(depth, 'symbol')}"
    padded = "the start of each document was padded"
    return f"No context crossed a document boundary, and {padded if start == 'pad' else dropped}."


def encoder_text(corpus: Corpus) -> str:
    """The encoder and the settings that it had. Long lists are counted."""
    settings = [
        f"{name.replace('_', ' ')}: {_setting(value)}"
        for name, value in corpus.encoder.items()
        if name != "as" and value not in (None, "", [], {}, (), False)
    ]
    return str(corpus.encoder.get("as", "")) + (f" ({'; '.join(settings)})" if settings else "")


def _setting(value: object) -> str:
    if isinstance(value, dict):
        value = [f"{key} → {item}" for key, item in value.items()]
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) if len(value) <= 8 else f"a list of {len(value):,}"
    return "yes" if value is True else shorten(str(value), 60)
