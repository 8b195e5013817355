"""A finding: a sentence to quote, with the passages and the phrases behind it."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.passages.lines import Passage


class Example(NamedTuple):
    corpus: str
    place: int  # of the corpus, among those that are described
    passage: Passage
    spelling: Spelling
    part: str = ""  # where the corpus joins several, the one that holds the passage

    def __str__(self) -> str:
        line = self.passage
        return f"…{line.before}{line.marked}{line.after}… ({line.document})"

    def to_dict(self) -> dict[str, Any]:
        line = self.passage
        return {
            "corpus": self.corpus,
            "document": line.document,
            "position": line.position,
            "text": line.before + "".join(piece.text for piece in line.pieces) + line.after,
            "before": line.before,
            "match": line.marked,
            "after": line.after,
        }


class Phrase(NamedTuple):
    text: str
    share: float  # of the pattern's occurrences or, between two corpora, of the gap between their rates


class Size(NamedTuple):
    """Of a difference, in percentage points. Both allow for its having been picked from many."""

    points: float
    interval: tuple[float, float]  # 95%

    def sentence(self, noun: str) -> str:
        (low, high), places = self.interval, 1 + (self.interval[1] < 1)
        at_zero = " The interval reaches 0 because it allows for every pattern that was tested."
        return (
            f"The largest of many {noun}s is partly luck. The best estimate of this one is "
            f"{self.points:.{places}f} percentage points (95% interval {low:.{places}f} to {high:.{places}f})."
        ) + at_zero * (round(low, places) <= 0)


@dataclass(frozen=True)
class Finding:
    sentence: str
    context: Context
    next: str | None
    examples: tuple[Example, ...] = ()
    phrases: tuple[Phrase, ...] = ()
    wording: str = ""  # the phrases, in a sentence
    note: str = ""  # anything more, which quotes no text
    unquoted: str = ""  # the sentence without its "as in", if it has one
    size: Size | None = None

    def __str__(self) -> str:
        return self.sentence

    def without_text(self) -> "Finding":
        return replace(self, sentence=self.unquoted or self.sentence, examples=(), phrases=(), wording="")

    def to_dict(self) -> dict[str, Any]:
        return {
            "sentence": self.sentence,
            "context": list(self.context),
            "next": self.next,
            "examples": [example.to_dict() for example in self.examples],
            "phrases": [phrase._asdict() for phrase in self.phrases],
            "note": self.note,
            "size": self.size and {"points": self.size.points, "interval": list(self.size.interval)},
        }
