"""A minimal model's most frequent synonyms, in sentences."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from vlmc_core.passages.findings import Finding
from vlmc_core.passages.gloss import Gloss
from vlmc_core.wording import percents

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalModel


def minimal_findings(model: MinimalModel, gloss: Gloss | None = None, most: int = 3) -> list[Finding]:
    """Two pasts of a class, each with its own rate of the class's likeliest symbol. A gloss adds an example of each."""
    gloss = gloss or Gloss(model.alphabet, model.symbol_names, model.encoder)
    pairs = [
        (group.name, sorted(group.endings.items(), key=lambda item: -item[1].sum())[:2])
        for group in model.classes
        if len(group.endings) > 1 and not model.choices.joins(group.members)
    ]
    found = []
    for name, ((first, counts), (second, others)) in sorted(pairs, key=lambda pair: -pair[1][1][1].sum())[:most]:
        code = int((counts + others).argmax())
        symbol, (one, other) = model.alphabet[code], (percents(own[code] / own.sum())[0] for own in (counts, others))
        quoting, plain = (
            g.finding(first, symbol, f"{one} of the time, and {other} of the time {g.when(second, symbol)}.")
            for g in (gloss, gloss.without_text())
        )
        examples = (*quoting.examples, *gloss.examples(second, symbol))
        note = f"The cut gives both one law, that of class {name}."
        found.append(replace(quoting, examples=examples, phrases=(), wording="", note=note, unquoted=plain.sentence))
    return found
