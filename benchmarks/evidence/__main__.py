"""How good `classify`'s likelihood ratios are beside three other methods, and how often its answers mislead.

python -m benchmarks.evidence FOLDER --cache FOLDER  # the first has federalist.csv, novels.csv and german-novels.csv

It needs `uv sync --group bench`. Every method's scores are kept in the cache: delete those that a change outdates.
"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.evidence.ours import answers
from benchmarks.evidence.peers import PEERS
from benchmarks.evidence.splits import CORPORA, LENGTHS, ROUNDS, Questioned, Split, Works, split, splits
from benchmarks.timing import hardware
from vlmc_core.arrays import Flags, Floats, Integers
from vlmc_core.attribution.calibration import cllr
from vlmc_core.attribution.evidence import CHANGES_HANDS, NAMED, SOMEONE_ELSE

_PANELS = ((4, 4), (8, 8), (8, 1))  # authors in all, and the candidates among them
_DRAWS = 3  # of each panel from each corpus


def remembered(cache: Path, name: str, compute: Callable[[], Any]) -> Any:
    if not (path := cache / f"{name}.npy").exists():
        np.save(path, compute())
    return np.load(path)


def truth_of(each: Split, n_candidates: int | None = None) -> Integers:
    """Each questioned text's candidate, or -1."""
    names = list(each.known)[:n_candidates]
    return np.array([names.index(text.author) if text.author in names else -1 for text in each.questioned])


def lengths_of(each: Split) -> Integers:
    return np.array([text.length for text in each.questioned])


def trials_of(each: Split, scores: Floats, length: int, sample: bool) -> tuple[Floats, Flags]:
    """The scores of one length, and whether each is the true author's."""
    chosen = np.full(scores.shape, not sample)
    chosen[tuple(np.transpose(each.trials))] = True
    chosen &= (lengths_of(each) == length)[:, None]
    return scores[chosen], (truth_of(each)[:, None] == np.arange(scores.shape[1]))[chosen]


def cost(rounds: Sequence[tuple[Floats, Flags]], *, calibrate: bool) -> float:
    """A peer's scores become ratios by a logistic regression on these very trials, which can only flatter it."""
    from sklearn.linear_model import LogisticRegression

    scores, same = map(np.concatenate, zip(*rounds, strict=True))
    if calibrate:
        column = ((scores - scores.mean()) / scores.std())[:, None]
        fitted = LogisticRegression(C=1e4, class_weight="balanced").fit(column, same)
        scores = fitted.decision_function(column) / np.log(10)
    return cllr(scores[same], scores[~same])


def share(hits: Flags) -> str:
    return f"{hits.sum()} of {len(hits)} ({hits.mean():.1%})" if len(hits) else "–"


def answered(rounds: Sequence[Split], ours: Sequence[Any], length: int, n_candidates: int | None = None) -> list[str]:
    truth = np.concatenate([truth_of(each, n_candidates) for each in rounds])
    outcome, best = (np.concatenate([each[column] for each in ours]) for column in ("outcome", "best"))
    chosen = np.concatenate([lengths_of(each) == length for each in rounds])
    unseen = np.array([text.author not in each.known for each in rounds for text in each.questioned])
    true, strangers, named, refused = chosen & (truth >= 0), chosen & unseen, outcome == NAMED, outcome == SOMEONE_ELSE
    columns = [(named & (best == truth))[true], (named & (best != truth))[true], refused[true]]
    return [share(each) for each in (*columns, named[strangers], refused[strangers])]


def row(*cells: object) -> str:
    return "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |"


def beside_peers(name: str, works: Works, cache: Path, lambdag_rounds: int) -> list[tuple[str, str, str]]:
    """For each length, a row of each of three tables."""
    rounds, rows = list(splits(works)), []

    def run(label: str, method: Callable[[Split], Any], count: int = ROUNDS) -> list[Any]:
        return [remembered(cache, f"{name}, {k}, {label}", partial(method, rounds[k])) for k in range(count)]

    ours, sampled = run("Ours", answers), lambdag_rounds
    scores = {label: run(label, peer, sampled if label == "LambdaG" else ROUNDS) for label, peer in PEERS.items()}
    scores["Ours"] = [each["ratios"] for each in ours]
    truth, lengths = (np.concatenate(list(map(column, rounds))) for column in (truth_of, lengths_of))
    picks = [np.concatenate([each[column] for each in ours]) for column in ("best", "nearest")]
    picks += [np.concatenate([each.argmax(axis=1) for each in scores[label]]) for label in ("SVM", "Impostors")]
    for length in LENGTHS:
        costs = []
        for label, sample in (("Ours", False), ("SVM", False), ("Impostors", False), ("Ours", True), ("LambdaG", True)):
            pairs = list(zip(rounds, scores[label], strict=False))[: sampled if sample else ROUNDS]
            costs.append(cost([trials_of(*pair, length, sample) for pair in pairs], calibrate=label != "Ours"))
        true, head = (lengths == length) & (truth >= 0), (name, f"{length:,}")
        right = [int((each == truth)[true].sum()) for each in picks]
        rows.append((row(*head, *costs), row(*head, true.sum(), *right), row(*head, *answered(rounds, ours, length))))
    return rows


def small_panels(corpora: dict[str, Works], cache: Path) -> None:
    """A few authors are drawn, and as many others are the strangers."""
    for size, n_candidates in _PANELS:
        rounds, ours, candidates = [], [], None if n_candidates == size else n_candidates
        for name, works in corpora.items():
            for draw in range(_DRAWS):
                drawn = np.random.default_rng([size, draw]).permutation(list(works))[: 2 * size].tolist()
                rounds.append(split({author: works[author] for author in drawn}, draw, drawn[size:]))
                label = f"{name}, {n_candidates} of {size}, {draw}, Ours"
                ours.append(remembered(cache, label, partial(answers, rounds[-1], candidates)))
        for length in LENGTHS:
            print(row(f"{n_candidates} of {size} authors", f"{length:,}", *answered(rounds, ours, length, candidates)))


def splices(name: str, works: Works, cache: Path) -> None:
    """Each candidate's held-out text of 5,000 words, with 2,500 of the next candidate's in its middle."""
    found, invented = [], []
    for turn, each in enumerate(splits(works)):
        long = {text.author: text.text.split() for text in each.questioned if text.length == 5_000}
        hosts = [long[author] for author in each.known if author in long]
        pairs = zip(hosts, hosts[1:] + hosts[:1], strict=True)
        mixed = [Questioned("", 7_500, " ".join(host[:2_500] + guest[:2_500] + host[2_500:])) for host, guest in pairs]
        label = f"{name}, {turn}, spliced, Ours"
        found.append(remembered(cache, label, partial(answers, each._replace(questioned=mixed)))["outcome"])
        plain = remembered(cache, f"{name}, {turn}, Ours", partial(answers, each))
        invented.append(plain["outcome"][lengths_of(each) == 5_000])
    print(row(name, *(share(np.concatenate(each) == CHANGES_HANDS) for each in (found, invented))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--lambdag-rounds", type=int, default=1, help="as it is slow (default: 1 of 3)")
    arguments = parser.parse_args()
    arguments.cache.mkdir(exist_ok=True)
    print(hardware())
    corpora = {name: load(arguments.folder) for name, load in CORPORA.items()}
    rows = [each for pair in corpora.items() for each in beside_peers(*pair, arguments.cache, arguments.lambdag_rounds)]
    headings = (
        "Cllr: ours, SVM and impostors on all the trials; ours and LambdaG on the sample",
        "Texts by candidates, and those right: by our ratio, our nearest, SVM and impostors",
        "True authors named, misnamed and refused; strangers named and refused",
    )
    for heading, table in zip(headings, zip(*rows, strict=True), strict=True):
        print("", heading, *table, sep="\n", flush=True)
    untuned = {name: corpora[name] for name in ("German novels", "Addresses from 1913")}
    small_panels(untuned, arguments.cache)
    print("\nSaid to change hands: spliced texts, and texts by one author")
    for name in (*untuned, "Federalist papers"):
        splices(name, corpora[name], arguments.cache)


if __name__ == "__main__":
    main()
