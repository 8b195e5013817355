"""The outcome of `classify`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.attribution.code_lengths import Trees
from vlmc_core.attribution.figures.confusion import confusion_chart
from vlmc_core.attribution.grams import Tape
from vlmc_core.attribution.judge import Judge
from vlmc_core.attribution.known import spans_of
from vlmc_core.attribution.reasons import Reasons, explain
from vlmc_core.attribution.rolling import Rolling, roll
from vlmc_core.attribution.subject import Subject
from vlmc_core.attribution.trials import balanced, confusion_of
from vlmc_core.attribution.verdicts import NONE, Verdicts
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.alike import alike_unknown
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import one_of
from vlmc_core.result import Result
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

OURS = "Context profiles"


@dataclass(frozen=True, eq=False, repr=False)
class Classification(Result):
    judge: Judge
    trees: Trees
    depth: int
    held_out: Verdicts  # on each of the corpora's own documents, by profiles that never saw its unit
    new: Verdicts | None = None
    warnings: tuple[str, ...] = ()

    @property
    def corpora(self) -> tuple[str, ...]:
        return self.held_out.corpora

    @property
    def origins(self) -> Integers:
        """Where each held-out document comes from."""
        return self.judge.known.origin

    @property
    def unit(self) -> str | None:
        """The field whose values were held out whole, be it given or noticed."""
        return self.judge.known.unit

    @property
    def models(self) -> tuple[TreeModel, ...]:
        """A tree for each whole corpus."""
        return self.trees.models

    @cached_property
    def confusion(self) -> Integers:
        """Rows are where documents come from, and columns the nearest corpus."""
        return confusion_of(self.origins, self.held_out.closest, len(self.corpora))

    @property
    def accuracy(self) -> float:
        return float(np.trace(self.confusion) / self.confusion.sum())

    @property
    def balanced_accuracy(self) -> float:
        return balanced(self.origins, self.held_out.closest)

    @property
    def abstentions(self) -> int:
        """How many held-out documents got "none of these", though their corpus is among the candidates."""
        return int((~self.held_out.judgement.accepted).sum())

    def assign(self, documents: Corpus) -> Verdicts:
        """For documents of unknown origin."""
        known = self.judge.known
        texts, warnings = alike_unknown(as_one_corpus(documents), known.whole)
        tape = Tape.of(texts, known.whole.alphabet)
        seen = {hash(known.tape.symbols[first:end].tobytes()) for first, end in known.spans}
        pairs = zip(texts.documents, spans_of(texts), strict=True)
        if twice := [each.name for each, (first, end) in pairs if hash(tape.symbols[first:end].tobytes()) in seen]:
            warnings.append(
                f"Also among the candidates' own texts, so the verdict proves nothing: {listing(twice, 3)}."
            )
        scores = self.judge.profiles.scores(tape, spans_of(texts))
        judgement, bits = self.judge.judge(scores, np.diff(texts.offsets)), partial(self.trees.bits, texts)
        return Verdicts(
            self.corpora, texts, scores.similarity, judgement, self.judge.informative, bits, tuple(warnings)
        )

    def with_unknown(self, documents: Corpus) -> Classification:
        new, own = self.assign(documents), len(self.warnings) - len(self.new.warnings if self.new else ())
        return replace(self, new=new, warnings=(*self.warnings[:own], *new.warnings))

    @property
    def verdicts(self) -> Verdicts:
        """On the new documents, or else on the held-out ones."""
        return self.held_out if self.new is None else self.new

    def why(self, document: int | str = 0, candidate: str | None = None, rival: str | None = None) -> Reasons:
        """What speaks for each of two candidates, in one of `verdicts`' documents. By default, the two nearest."""
        index = self.verdicts.index(document)
        ranked = [self.corpora[own] for own in np.argsort(-self.verdicts.similarity[index], kind="stable")]
        first = one_of("candidate", next(n for n in ranked if n != rival) if candidate is None else candidate, ranked)
        ranked.remove(first)
        second = ranked[0] if rival is None else one_of("rival", rival, ranked)
        return explain(self._subject(index), self.corpora.index(first), self.corpora.index(second))

    def rolling(self, document: int | str = 0, window: int | None = None) -> Rolling:
        """A verdict on each window of so many symbols, along one of `verdicts`' documents."""
        return roll(self._subject(self.verdicts.index(document)), window)

    def _subject(self, index: int) -> Subject:
        fold = int(self.judge.known.fold[index]) if self.new is None else None
        return Subject(self.judge, self.verdicts.texts.select([index]), fold)

    def summary(self) -> str:
        return self.record() if self.new is None else f"{self.new.summary()} {self.record()}"

    def record(self) -> str:
        """How the held-out documents fared."""
        known = self.judge.known
        whole = f"With whole {known.noun}s held out, " if known.unit and not known.single else ""
        documents = plural(len(self.origins), "document" if whole else "held-out document")
        hopeful = f" That is too hopeful, with one {known.noun} in {listing(known.single, 3)}." * bool(known.single)
        verdict = hopeful if self.judge.informative else " That is not clearly better."
        return (
            f"{whole}{np.trace(self.confusion):,} of {documents} go to their own corpus: a balanced accuracy of "
            f"{self.balanced_accuracy:.0%}, where guessing gets {1 / len(self.corpora):.0%}.{verdict}"
        )

    def abstaining(self) -> str:
        count = f"{self.abstentions:,} of {len(self.origins):,} held-out documents"
        return f"{count} got “{NONE}”, though their corpus is a candidate." * self.judge.informative

    def on_strangers(self) -> str:
        how = "often passes for one of only two" if len(self.corpora) == 2 else "can still pass for one of the"
        return f"A stranger {how} candidates." * self.judge.informative

    def methods(self) -> list[dict[str, Any]]:
        """Ours, and then the baselines on the same folds."""
        ours = (OURS, plural(len(self.judge.profiles.grams), "transition"), self.held_out.closest)
        return [
            {
                "method": name,
                "features": features,
                "right": int((nearest == self.origins).sum()),
                "total": len(nearest),
                "balanced_accuracy": balanced(self.origins, nearest),
                "confusion": confusion_of(self.origins, nearest, len(self.corpora)).tolist(),
            }
            for name, features, nearest in (ours, *self.judge.baselines)
        ]

    def methods_table(self) -> pd.DataFrame:
        import pandas as pd

        rows = [
            (row["method"], row["features"], f"{row['right']:,} of {row['total']:,}", f"{row['balanced_accuracy']:.0%}")
            for row in self.methods()
        ]
        return pd.DataFrame(rows, columns=["method", "on", "right", "balanced accuracy"])

    def held_out_table(self) -> pd.DataFrame:
        return self._with_origins(self.held_out.table())

    def to_dict(self) -> dict[str, Any]:
        """As `tallied`, but "held_out" is the list of documents, which released programs read."""
        record = self.tallied(bits=True)
        return record | {"held_out": record["held_out"]["documents"]}

    def tallied(self, *, bits: bool = False) -> dict[str, Any]:
        """What `vlmc classify --json` prints. The held-out documents' `bits` take a tree for each fold."""
        ours, *baselines = self.methods()
        rows = zip(self.held_out.to_list(bits=bits), self.origins, strict=True)
        return {
            "corpora": list(self.corpora),
            "unit": self.unit,
            "depth": self.depth,
            "accuracy": self.accuracy,
            "confusion": self.confusion.tolist(),
            "held_out": {
                **{key: ours[key] for key in ("right", "total", "balanced_accuracy")},
                "beats_chance": self.judge.informative,
                "abstentions": self.abstentions,
                "documents": [{**row, "corpus": self.corpora[origin]} for row, origin in rows],
            },
            "baselines": baselines,
            "documents": [] if self.new is None else self.new.to_list(),
            "warnings": list(self.warnings),
        }

    def to_frame(self) -> pd.DataFrame:
        """The new documents, or else the held-out ones."""
        return self._with_origins(self.held_out.to_frame()) if self.new is None else self.new.to_frame()

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(confusion_chart(self), format)

    def _with_origins(self, frame: pd.DataFrame) -> pd.DataFrame:
        frame.insert(1, "comes from", [self.corpora[origin] for origin in self.origins])
        return frame
