"""The report of one corpus's tree."""

from dataclasses import asdict

from vlmc_core._version import __version__
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.passages.gloss import Gloss
from vlmc_core.report.methods import boundary_sentence, described, encoding_sentences
from vlmc_core.report.page import Report
from vlmc_core.report.parts import NodeNotes, Section, Table, Tree
from vlmc_core.report.script import Script
from vlmc_core.search.sparse_scores import SPARSE_IN_WORDS
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.reasons import explain
from vlmc_core.single.selection import Selection
from vlmc_core.single.steps import model_from
from vlmc_core.trees.findings import tree_findings
from vlmc_core.wording import listing, plural

_BIC_AND_KT = (
    "Csiszár, I. and Talata, Z. (2006). Context tree estimation for not necessarily finite memory processes, via BIC "
    "and MDL. IEEE Transactions on Information Theory 52, 1007–1016."
)
_METHODS = {
    "bic": ("the Bayesian information criterion (Csiszár and Talata 2006)", _BIC_AND_KT),
    "kt": ("the Krichevsky–Trofimov code length (Csiszár and Talata 2006)", _BIC_AND_KT),
    "sparse": (
        f"{SPARSE_IN_WORDS} (after MacKay and Peto 1995)",
        "MacKay, D. J. C. and Peto, L. C. B. (1995). A hierarchical Dirichlet language model. Natural Language "
        "Engineering 1, 289–308.",
    ),
    "context": (
        "the Context algorithm (Bühlmann and Wyner 1999)",
        "Bühlmann, P. and Wyner, A. J. (1999). Variable length Markov chains. Annals of Statistics 27, 480–513.",
    ),
    "bct": (
        "its posterior probability (Kontoyiannis et al. 2022)",
        "Kontoyiannis, I., Mertzanis, L., Panotopoulou, A., Papageorgiou, I. and Skoularidou, M. (2022). Bayesian "
        "context trees: modelling and exact inference for discrete time series. Journal of the Royal Statistical "
        "Society B 84, 1287–1323.",
    ),
}
_OPTIONS = {
    "penalty": "a penalty of {:g} ln n for each context",
    "complete": "every inner node given all its children",
    "min_count": "one law for siblings seen fewer than {:,} times",
    "frequent": "each context seen at least n^{:g} times",
    "significance": "a significance level of {:g}",
    "beta": "a prior probability of {:g} that a node is a leaf",
}
_CAPTION = "A context is the part of the past that matters for the next symbol. Its bar shows what follows it."


def tree_report(corpus: Corpus, counts: CountTree, options: TreeOptions, selection: Selection) -> Report:
    model, depth = model_from(counts, options, selection), counts.max_depth
    gloss, nodes = Gloss.of([corpus], depth=depth, start=counts.start), model.whole_nodes
    findings = tree_findings(model, gloss)
    named = {finding.context: finding.next for finding in findings}

    def notes(context: Context) -> NodeNotes:
        row = nodes.index[context]
        law = LawColumn(model.name, nodes.probabilities[row], None if nodes.counts is None else nodes.counts[row])
        return NodeNotes(explain(counts, options, selection, context).sentence, [law], named.get(context))

    method, reference = _METHODS[options.method]
    used = [_OPTIONS[name].format(value) for name, value in model.settings.items() if name in _OPTIONS and value]
    methods = [
        f"We fitted a context tree to {described([corpus])}, on an alphabet of "
        f"{plural(len(model.alphabet), 'symbol')}, with VLMC Explorer {__version__}.",
        *encoding_sentences([corpus]),
        f"Among the trees of depth up to {depth}, it was chosen by {method}{', with ' * bool(used)}{listing(used)}.",
        boundary_sentence(depth, counts.start),
    ]
    given = {**asdict(options), "depth": depth, "start": counts.start}
    return Report(
        title=f"The context tree of {model.name}",
        headline=model.outline(),
        findings=findings,
        key=gloss.key,
        warnings=tuple(dict.fromkeys((*corpus.warnings, *model.warnings))),
        sections=[
            Section("The tree", [Tree(model.diagram(), gloss, notes, _CAPTION)]),
            Section("Contexts and their laws", [f"Score: {model.score:.3f}, in nats.", Table(model.to_frame())]),
        ],
        methods=" ".join(methods),
        references=[reference],
        script=Script("tree.py", [corpus], "show(vlmc.fit_tree(corpora[0], **given))", given),
    )
