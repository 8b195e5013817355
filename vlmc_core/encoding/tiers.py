"""Encoders of what a file's own tiers say: labels, tags, relations, features and durations."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding.encoded import Encoded, label_counts, relabel
from vlmc_core.encoding.options import FOUND_EDGES
from vlmc_core.errors import InputError, one_of
from vlmc_core.replication import Progress

TIERS = {"pos": ("upos", "pos"), "relation": ("deprel",), "features": ("feats",)}
"""What readers call the tiers that have an encoder of their own."""

SENTENCES = "sentence"
"""The track by which a file says where its sentences are. It holds no labels worth encoding."""

NONE = "⟨none⟩"

_NOTHING = Track((), np.zeros(0, np.int32))


def tier_names(documents: Sequence[Document], *, timed: bool = False) -> list[str]:
    """The tiers that hold something, with the default one first."""
    names = dict.fromkeys(
        name
        for document in documents
        for name, track in document.tracks.items()
        if len(track) and not (name == SENTENCES and track.labels == (name,)) and (not timed or _timed(track).any())
    )
    return list(names)


def feature_names(documents: Sequence[Document]) -> list[str]:
    """The most frequent first."""
    counts: Counter[str] = Counter()
    for bundle, count in label_counts(_tracks(documents, *TIERS["features"])).items():
        counts.update(dict.fromkeys(_features(bundle), count))
    return [name for name, _ in counts.most_common()]


def tier_labels(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    return Encoded(_labelled(documents, one_of("tier with labels", settings["tier"], tier_names(documents))))


def parts_of_speech(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    return Encoded(_labelled(documents, *TIERS["pos"]))


def relations(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    tracks = _labelled(documents, *TIERS["relation"])
    return Encoded(tracks if settings["subtypes"] else relabel(tracks, lambda label: label.partition(":")[0]))


def feature_values(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    names = feature_names(documents)
    feature = one_of("feature", settings["feature"] or names[0], names)
    unmarked = "" if settings["skip_unmarked"] else NONE
    tracks = _tracks(documents, *TIERS["features"])
    return Encoded(relabel(tracks, lambda bundle: _features(bundle).get(feature, unmarked)), found={"feature": feature})


def binned_durations(documents: Sequence[Document], settings: Mapping[str, Any], progress: Progress | None) -> Encoded:
    tier = one_of("tier with durations", settings["tier"], tier_names(documents, timed=True))
    tracks = _tracks(documents, tier)
    # Rounded to a microsecond, so that the error of subtracting two times cannot move an interval across an edge.
    times = [np.zeros(len(t)) if t.durations is None else np.round(1000 * t.durations, 3) for t in tracks]
    known = np.concatenate([own[_timed(track)] for own, track in zip(times, tracks, strict=True)])
    edges = np.array(settings["edges"], np.float64)
    if not len(edges):
        cuts = np.quantile(known, np.arange(1, settings["bins"]) / settings["bins"], method="higher")
        edges = np.unique(cuts[cuts > known.min()])
    if not len(edges):
        raise InputError(
            f"The intervals of {tier!r} are too alike in duration to be put into bins. Give your own edges."
        )
    shown = [f"{edge:,.10g}" for edge in edges]
    names = [
        f"under {shown[0]} ms",
        *(f"{low} to {high} ms" for low, high in pairwise(shown)),
        f"{shown[-1]} ms or more",
    ]
    labels = ("", *map(str, range(1, len(names) + 1)))
    binned = [
        Track(labels, _timed(track) * (np.searchsorted(edges, own, side="right") + 1), track.spans, track.breaks)
        for own, track in zip(times, tracks, strict=True)
    ]
    found = {} if settings["edges"] else {FOUND_EDGES: edges.tolist()}
    return Encoded(relabel(binned, str, gaps=True), dict(zip(labels[1:], names, strict=True)), found=found)


def _tracks(documents: Sequence[Document], *names: str) -> list[Track]:
    """Each document's track of the first of these names that it has."""
    return [next((document.tracks[n] for n in names if n in document.tracks), _NOTHING) for document in documents]


def _labelled(documents: Sequence[Document], *names: str) -> list[Track]:
    """An item without a label is a gap."""
    tracks = _tracks(documents, *names)
    distinct = {id(track.labels): track.labels for track in tracks}.values()
    return relabel(tracks, str, gaps=True) if any("" in labels for labels in distinct) else tracks


def _timed(track: Track) -> np.ndarray:
    return np.zeros(len(track), np.bool_) if track.durations is None else track.durations > 0


def _features(bundle: str) -> dict[str, str]:
    """
    >>> _features("Gender=Fem|Number=Sing"), _features("_")
    ({'Gender': 'Fem', 'Number': 'Sing'}, {})
    """
    return dict(pair.split("=", 1) for pair in bundle.split("|") if "=" in pair)
