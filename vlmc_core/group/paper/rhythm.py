"""Belloni and Oliveira's Section 7: the rhythm of Brazilian and European Portuguese, with years as groups."""

from functools import partial
from itertools import product

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.groups import make_groups
from vlmc_core.group.paper.studies import PAPER
from vlmc_core.group.path import GroupPath, group_path
from vlmc_core.group.rule import NARROW_SCALE, GroupRule
from vlmc_core.group.samples import sequence_sample
from vlmc_core.replication import run_all
from vlmc_core.single.paper.rhythm import CORPORA, CORPORA_SOURCE, LANGUAGES, LENGTHS, PUBLISHED, check_rhythm_corpora
from vlmc_core.study.rows import Row, fact_row
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.trees.nodes import with_suffixes
from vlmc_core.wording import plural

_DEPTH = 12
_RADII = {1.0: "Printed radii", NARROW_SCALE: f"Radii × {NARROW_SCALE:g}"}
_SCALES = (0.15, 0.2, 0.25, NARROW_SCALE, 0.4, 0.5, 0.7, 1.0)
_SPLITS = Panel("A symbol is a context only above this scale", y="Scale of the radii (the paper's is 1)")
_SIZES = Panel("Size of each tree", y="Nodes", x="Scale of the radii", log_x=True, log_y=True)


def _path(rule: GroupRule, corpus: Corpus) -> GroupPath:
    return group_path(sequence_sample(make_groups([corpus], "halves"), _DEPTH), rule)


def _leaf_from(path: GroupPath, symbol: str) -> float:
    """The least scale at which a symbol's node has no children."""
    node = path.tree.find([symbol])
    children = [] if node is None else path.tree.children(node)
    return max((float(path.critical[child]) for child in children), default=0.0) / path.rule.slack


def _what_splits(path: GroupPath, symbol: str) -> str:
    """The rarer node of the pair that keeps a symbol from being a context."""
    tree, node = path.tree, path.tree.find([symbol])
    if node is None or not tree.children(node):
        return f"In the European corpus, no longer past that ends in {symbol} occurs in both groups."
    rarer = min(path.pairs[max(tree.children(node), key=path.critical.__getitem__)], key=tree.total.__getitem__)
    return (
        f"The strongest reason to split {symbol} in the European corpus is the past {''.join(tree.context(rarer))}, "
        f"which occurs {plural(int(tree.total[rarer]), 'time')}. A depth below {tree.depth[rarer]} cannot see it."
    )


def _published_scales(path: GroupPath, language: str) -> tuple[float, float]:
    """Below the second scale the tree contains that of Galves and others, and from the first it holds nothing else."""
    nodes = [path.tree.find(context) for context in with_suffixes(list(PUBLISHED[language]))]
    found = [node for node in nodes if node is not None]
    weakest = float(path.critical[found].min()) if len(found) == len(nodes) else 0.0
    return float(np.delete(path.critical, found).max(initial=0)) / path.rule.slack, weakest / path.rule.slack


def _when(low: float, high: float) -> str:
    if low >= high:
        return "at no scale"
    return f"only at scales from {low:.3f} to {high:.3f}" if low else f"only at scales below {high:.3f}"


def _section_7(run: Run) -> Findings:
    check_rhythm_corpora(run.corpora)
    fitted = run_all(partial(_path, GroupRule()), run.corpora, executor=run.executor, progress=run.progress)
    paths = dict(zip(LANGUAGES, fitted, strict=True))
    least = {(language, symbol): _leaf_from(paths[language], symbol) for language, symbol in product(LANGUAGES, "23")}
    spans = {
        "2 is a context in Brazilian but not in European": (least["Brazilian", "2"], least["European", "2"]),
        "the Brazilian tree equals that of Galves and others": _published_scales(paths["Brazilian"], "Brazilian"),
        "the European tree strictly contains theirs": (0.0, min(_published_scales(paths["European"], "European"))),
    }
    held = {scale: [low <= scale < high for low, high in spans.values()] for scale in _RADII}
    rows = [
        fact_row(f"{radii}: {claim}", holds, True)
        for scale, radii in _RADII.items()
        for claim, holds in zip(spans, held[scale], strict=True)
    ]
    rows += [
        Row(f"{language}: symbols", length, len(corpus), margin=0.0)
        for language, length, corpus in zip(LANGUAGES, LENGTHS, run.corpora, strict=True)
    ]
    for (language, symbol), scale in least.items():
        row = Row(f"{language}: the scale above which {symbol} is a context", None, scale)
        rows.append(row.at(_SPLITS.title, f"symbol {symbol}", language))
    for language, path in paths.items():
        rows += [
            Row(f"{language}: nodes at scale {scale:g}", None, len(path.kept(scale))).at(_SIZES.title, scale, language)
            for scale in _SCALES
        ]
    lows, highs = zip(*spans.values(), strict=True)
    return Findings(
        rows,
        [_SPLITS, _SIZES],
        notes=[
            *(f"The claim that {claim} holds {_when(*span)}." for claim, span in spans.items()),
            _what_splits(paths["European"], "2"),
            "The files do not date their articles. We take each file's first 20 and last 20 as its two years.",
            "The paper does not give its settings for this study. We use those of its simulations: Definition 2, the "
            f"sup metric, F = 1, r = 2 and c = 1.01, at depth {_DEPTH}.",
            "To see the trees, load both files and choose “Two trees” on the Groups page.",
        ],
        headline=f"The printed radii bear out {sum(held[1.0]) or 'none'} of the section's three claims, and radii "
        f"{NARROW_SCALE:g} times as wide bear out {sum(held[NARROW_SCALE]) or 'none'}. "
        f"They hold together {_when(max(lows), min(highs))}.",
    )


SECTION_7 = Study(
    title="Section 7: Brazilian and European rhythm",
    question="Do group trees confirm the published rhythm trees of Brazilian and European Portuguese?",
    citation=f"{PAPER}, Section 7.",
    design="Each newspaper's 40 articles make two groups, which share one tree. A symbol is a context when its node is "
    "a leaf. Symbol 2 is an unstressed syllable that starts a prosodic word, and 3 a stressed one.",
    replications=1,
    quick_replications=1,
    run=_section_7,
    corpora=CORPORA,
    corpora_source=CORPORA_SOURCE,
)
