"""ELAN annotation files (.eaf)."""

import math
import unicodedata
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple
from xml.etree.ElementTree import Element

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.document import Document, Track
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.markup import parse_xml

_DEEPEST = 50  # tiers that refer to tiers


class _Annotation(NamedTuple):
    order: tuple[float, ...]
    id: str
    label: str
    seconds: float


class _Slot(NamedTuple):
    known: float  # the last time that is known
    steps: int  # how many annotations lie between that time and this slot
    rank: int  # in the file's list
    seconds: float  # NaN if it has no time


def read_elan(file: File) -> list[Document]:
    """Each tier in time order. Silence is no gap, but an empty annotation is, and so is an unlabelled parent."""
    root = parse_xml(file, file.text)
    if root.tag != "ANNOTATION_DOCUMENT":
        raise file.error("this is not an ELAN file. Choose another format.")
    times = _Times(file, root)
    tiers = root.findall("TIER")
    rows = [sorted(map(times.annotation, tier.iterfind("ANNOTATION/*"))) for tier in tiers]
    file.count(sum(map(len, rows)), "annotation")
    file.leave_out(sum(not each.label for row in rows for each in row), "annotation", "with no label")
    names = distinct_names(tier.get("TIER_ID") or "tier" for tier in tiers)
    by_name, tracks = dict(zip(names, rows, strict=True)), {}
    for name, tier, row in zip(names, tiers, rows, strict=True):
        if parents := {each.get("ANNOTATION_REF") for each in tier.iterfind("ANNOTATION/REF_ANNOTATION")}:
            above = by_name.get(tier.get("PARENT_REF", ""), [])
            row = sorted(row + [each._replace(label="") for each in above if each.id not in parents])
        timed = all(math.isfinite(each.seconds) for each in row if each.label)
        durations = [each.seconds for each in row] if timed else None
        tracks[name] = Track.with_gaps((each.label for each in row), durations=durations)
    return [Document(file.name, {"tier": ""}, tracks=tracks)]


class _Times:
    """Where each annotation is, by its own time slots or by its parent's."""

    def __init__(self, file: File, root: Element) -> None:
        self._file = file
        self._slots: dict[str | None, _Slot] = {}
        known = 0.0
        for rank, slot in enumerate(root.iterfind("TIME_ORDER/TIME_SLOT")):
            value = slot.get("TIME_VALUE", "").strip()
            seconds = float(value) / 1000 if value.isascii() and value.isdigit() else math.nan
            known = known if math.isnan(seconds) else seconds
            self._slots[slot.get("TIME_SLOT_ID")] = _Slot(known, 0, rank, seconds)
        self._follow_chains(root.findall("TIER/ANNOTATION/ALIGNABLE_ANNOTATION"))
        self._elements = {each.get("ANNOTATION_ID"): each for each in root.iterfind("TIER/ANNOTATION/*")}
        self._ranks: dict[Element, int] = defaultdict(int)
        self._divided: set[Element] = set()
        for tier in root.iterfind("TIER"):
            self._rank_siblings(tier.findall("ANNOTATION/REF_ANNOTATION"))

    def _follow_chains(self, elements: list[Element]) -> None:
        """A slot without a time comes after the starts of the annotations that end on it, wherever it is listed."""
        before: dict[str | None, set[str | None]] = {}
        for start, end in ((each.get("TIME_SLOT_REF1"), each.get("TIME_SLOT_REF2")) for each in elements):
            if start != end and {start, end} <= self._slots.keys() and math.isnan(self._slots[end].seconds):
                before.setdefault(end, set()).add(start)
        try:
            for name in filter(before.__contains__, TopologicalSorter(before).static_order()):
                last = max(self._slots[start] for start in before[name])
                self._slots[name] = self._slots[name]._replace(known=last.known, steps=last.steps + 1)
        except CycleError:
            raise self._file.error("its time slots form a loop. Open it in ELAN, and save it again.") from None

    def _rank_siblings(self, elements: list[Element]) -> None:
        """The parts of one parent form a chain, in which each names the one before."""
        following = {each.get("PREVIOUS_ANNOTATION"): each for each in elements}
        siblings = Counter(each.get("ANNOTATION_REF") for each in elements)
        self._divided.update(each for each in elements if siblings[each.get("ANNOTATION_REF")] > 1)
        for rank, first in enumerate(elements):
            element: Element | None = None if first.get("PREVIOUS_ANNOTATION") else first
            while element is not None and element not in self._ranks:
                self._ranks[element] = rank + len(self._ranks)
                element = following.get(element.get("ANNOTATION_ID", ""))

    def annotation(self, element: Element) -> _Annotation:
        name, label = element.get("ANNOTATION_ID", ""), (element.findtext("ANNOTATION_VALUE") or "").strip()
        chain = [element]
        while len(chain) < _DEEPEST and (parent := chain[0].get("ANNOTATION_REF")) and parent in self._elements:
            chain.insert(0, self._elements[parent])
        start, end = (self._slots.get(chain[0].get(f"TIME_SLOT_REF{side}", "")) for side in (1, 2))
        if start is None or end is None:
            raise self._file.error(
                f"annotation {name!r} refers to a time or a parent that is missing. Open it in ELAN, and save it again."
            )
        seconds = math.nan if self._divided.intersection(chain) else end.seconds - start.seconds
        order = (*start[:3], *(self._ranks[each] for each in chain[1:]))
        return _Annotation(order, name, unicodedata.normalize("NFC", label), seconds)
