"""Belloni and Oliveira's Section 7: the rhythm of Brazilian and European Portuguese, with years as groups."""

from functools import partial

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.groups import make_groups
from vlmc_core.errors import InputError
from vlmc_core.group.paper.studies import PAPER
from vlmc_core.group.path import GroupPath, group_path
from vlmc_core.group.rule import NARROW_SCALE, GroupRule
from vlmc_core.group.samples import sequence_sample
from vlmc_core.replication import run_all
from vlmc_core.study.rows import Row, fact_row
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.wording import listing, plural

_DEPTH, _ARTICLES = 12, 40
_LANGUAGES = ("Brazilian", "European")
_LENGTHS = (97_750, 105_326)
_CLAIMS = {("Brazilian", "2"): True, ("Brazilian", "3"): True, ("European", "2"): False, ("European", "3"): True}
_SCALES = (0.15, 0.2, 0.25, NARROW_SCALE, 0.4, 0.5, 0.7, 1.0)
_SPLITS = Panel("A symbol is a context only above this scale", y="Scale of the radii (the paper's is 1)")
_SIZES = Panel("Size of each tree", y="Nodes", x="Scale of the radii", log_x=True, log_y=True)


def _path(rule: GroupRule, corpus: Corpus) -> GroupPath:
    if corpus.alphabet != tuple("01234") or len(corpus.documents) != _ARTICLES:
        raise InputError(
            f"{corpus.name} has {plural(len(corpus.documents), 'document')} over {listing(corpus.alphabet)}, and this "
            f"study needs {_ARTICLES} articles over the symbols 0 to 4. Give folha.txt and then publico.txt."
        )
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


def _section_7(run: Run) -> Findings:
    if tuple(map(len, run.corpora)) == _LENGTHS[::-1]:
        raise InputError("The corpora are in the wrong order. Give folha.txt and then publico.txt.")
    fitted = run_all(partial(_path, GroupRule()), run.corpora, executor=run.executor, progress=run.progress)
    paths = dict(zip(_LANGUAGES, fitted, strict=True))
    rows = [
        Row(f"{language}: symbols", length, len(corpus), margin=0.0)
        for language, length, corpus in zip(_LANGUAGES, _LENGTHS, run.corpora, strict=True)
    ]
    holds = {}
    for scale, radii in ((1.0, "Printed radii"), (NARROW_SCALE, f"Radii × {NARROW_SCALE:g}")):
        found = {claim: (claim[1],) in paths[claim[0]].model(scale).leaves for claim in _CLAIMS}
        rows += [
            fact_row(f"{radii}: {s} is a context in {name}", found[name, s], _CLAIMS[name, s]) for name, s in found
        ]
        holds[scale] = found == _CLAIMS
    least = {(language, symbol): _leaf_from(paths[language], symbol) for language, symbol in _CLAIMS}
    for (language, symbol), scale in least.items():
        row = Row(f"{language}: the scale above which {symbol} is a context", None, scale)
        rows.append(row.at(_SPLITS.title, f"symbol {symbol}", language))
    for language, path in paths.items():
        rows += [
            Row(f"{language}: nodes at scale {scale:g}", None, len(path.kept(scale))).at(_SIZES.title, scale, language)
            for scale in _SCALES
        ]
    low, high = least["Brazilian", "2"], least["European", "2"]
    when = f"only for scales from {low:.3f} to {high:.3f}" if low < high else "at no scale"
    return Findings(
        rows,
        [_SPLITS, _SIZES],
        notes=[
            f"The paper's four claims {'all' if holds[1.0] else 'do not all'} hold with its printed radii. They "
            f"{'all' if holds[NARROW_SCALE] else 'do not all'} hold with radii {NARROW_SCALE:g} times as wide.",
            _what_splits(paths["European"], "2"),
            "The files do not date their articles. We take each file's first 20 and last 20 as its two years.",
            "The paper does not give its settings for this study. We use those of its simulations: Definition 2, the "
            f"sup metric, F = 1, r = 2 and c = 1.01, at depth {_DEPTH}. Our copy lacks its figure of the two trees.",
            "To see the trees, load both files and choose “Two trees” on the Groups page.",
        ],
        headline=f"That 2 is a context in Brazilian but not in European Portuguese holds {when}, "
        "where the paper's scale is 1.",
    )


SECTION_7 = Study(
    title="Section 7: Brazilian and European rhythm",
    question="Is an unstressed word start a context in Brazilian but not in European Portuguese?",
    citation=f"{PAPER}, Section 7.",
    design="Each newspaper's 40 articles make two groups, which share one tree. A symbol is a context when its node is "
    "a leaf. Symbol 2 is an unstressed syllable that starts a prosodic word, and 3 a stressed one.",
    replications=1,
    quick_replications=1,
    run=_section_7,
    corpora=("the Brazilian corpus (folha.txt)", "the European corpus (publico.txt)"),
    corpora_source="Galves, Galves, García, Garcia and Leonardi collected and encoded them (Annals of Applied "
    "Statistics 6(1), 2012, doi:10.1214/11-AOAS511). They are published in the GitHub repository "
    "neuromat/smallest_maximizer_criterion, in examples/linguistic_case_study.",
)
