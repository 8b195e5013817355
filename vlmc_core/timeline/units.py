"""The field that should be the unit, where the user names none."""

import re
from dataclasses import replace

from vlmc_core.design.design import NAME_START, values
from vlmc_core.design.noticing import design_fields, usual_unit
from vlmc_core.timeline.axis import FOLLOWED, Dated, share_within

# Under any drift the documents of one period are alike, so these would always seem to be units.
_PERIOD = re.compile(r"(?<![a-z])(date|month|year|decade|century|period|era|age)s?(?![a-z])", re.IGNORECASE)


def likely_unit(dated: Dated) -> str | None:
    """Authors who follow one another come first, as they pass for change. A party that lasts is no such danger."""
    corpus = dated.corpus
    fields = {
        field: values(corpus.documents, field)
        for field in design_fields([corpus])
        if field != dated.by and not _PERIOD.search(field)
    }
    brief = [field for field, own in fields.items() if share_within(dated.times, own) <= FOLLOWED]
    # Under other names, so that the start of the real ones is a candidate only where it is listed.
    documents = tuple(
        replace(each, name=str(index), metadata={field: fields[field][index] for field in brief})
        for index, each in enumerate(corpus.documents)
    )
    found = usual_unit(replace(corpus, documents=documents)) if brief else None
    if found == NAME_START and found not in brief:
        return None
    return found
