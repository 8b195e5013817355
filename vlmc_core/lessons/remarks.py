"""What the lessons say of a sample. Each remark is worked out from the very result that its picture shows."""

from collections.abc import Collection

from vlmc_core.corpus.alphabet import Context, context_key
from vlmc_core.lessons.contexts import Contest
from vlmc_core.lessons.groups import TRUE_NODES, Pooling
from vlmc_core.lessons.pruning import PENALTIES, TINY_DEPTH, Recovery, Trace, pruning_trace
from vlmc_core.lessons.sharing import GAPS, RUNS, Sharing, SharingCurve
from vlmc_core.lessons.synonyms import merges_of
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.paper import recovers_truth
from vlmc_core.wording import listing, plural

_LITTLE = 0.1  # of the error of separate fits


def spelt(context: Context) -> str:
    """In quotation marks, or a newcomer reads the context 10 as ten."""
    return f"“{''.join(context)}”" if context else "the root"


def _listed(contexts: Collection[Context], limit: int) -> str:
    return listing([spelt(context) for context in sorted(contexts, key=context_key)], limit)


def on_contest(contest: Contest, order: int) -> str:
    chain, tree = contest.chains[order], contest.tree
    best = min(range(len(contest.chains)), key=lambda own: contest.chains[own].new_bits)
    beaten = round(contest.chains[best].new_bits, 3) < round(tree.new_bits, 3)
    return (
        f"Order {order} estimates {plural(chain.parameters, 'probability', 'probabilities')}, and loses "
        f"{chain.new_bits:.3f} bits on new text. The tree estimates {tree.parameters}, and loses {tree.new_bits:.3f}. "
        + (f"On this sample, order {best} beats the tree." if beaten else "No chain does better here.")
    )


def on_decision(trace: Trace, step: int) -> str:
    if step == 0:
        return f"To start, each past of {TINY_DEPTH} symbols is a context, with a score of its own. Nothing is cut yet."
    decision = trace.decisions[step - 1]
    below, alone = (f"{score:.1f}".replace("-", "−") for score in (sum(decision.children), decision.as_leaf))
    branches = "the branches score" if len(decision.children) > 1 else "the one branch scores"
    outcome = "So keep the split." if decision.split else "So cut."
    if below == alone:
        outcome = "They win narrowly, so keep the split." if decision.split else "That is no gain, so cut."
    said = f"At {spelt(decision.context)}, {branches} {below}, and the node alone {alone}. {outcome}"
    if step < len(trace.decisions):
        return said
    leaves = trace.leaves_after(step)
    return f"{said} Done: the best tree has {plural(len(leaves), 'context')} ({_listed(leaves, 8)})."


def on_raising(penalty: float, seed: int) -> str:
    """The next stop of the slider that changes the tree, and the splits that go there."""
    splits = pruning_trace(penalty, seed).splits
    for higher in (stop for stop in PENALTIES if stop > penalty):
        if gone := splits - pruning_trace(higher, seed).splits:
            which = f"split at {_listed(gone, 1)} goes" if len(gone) == 1 else f"splits at {_listed(gone, 7)} go"
            return f"At c = {higher:g}, the {which}."
    return "No higher penalty on the slider changes this tree."


def on_recovery(found: Recovery, length: int) -> str:
    true = plural(len(found.source.contexts), "true context")
    if not found.missed:
        return f"With {length:,} symbols, the fit is exactly right: it has the {true}, and no other."
    if len(found.source.contexts) == 1:
        return f"With {length:,} symbols, the fit sees a memory that the source lacks: {_listed(found.extra, 4)}."
    missed = f"With {length:,} symbols, the fit misses {len(found.missed)} of the {true}: {_listed(found.missed, 4)}."
    if not found.extra:
        return f"{missed} The sample is too short to show every past."
    return f"{missed} Instead it has {_listed(found.extra, 4)}."


def on_deepest_split(found: Recovery) -> str:
    """A split that pays can still be cut, and one that does not can stay."""
    if len(found.source.contexts) == 1:
        return "This source has no memory, so any gain from a split is noise."
    pays = found.gain > found.cost
    if pays and not found.is_split:
        return "The source's deepest split pays for itself here, but not for the splits that lead to it, so it is cut."
    if found.is_split and not pays:
        return "The source's deepest split does not pay for itself here. It stays for a false split under it."
    return "The rise in log-likelihood from the source's deepest split, against the penalty for one more context."


def on_sharing(curve: SharingCurve, gap: float, found: Sharing) -> str:
    """On many pairs of samples, and then on the one whose tree is shown."""
    apart, together, merging = (column[GAPS.index(gap)] for column in curve)
    change = together / apart - 1
    effect = "changes little" if abs(change) <= _LITTLE else "hurts" if change > 0 else "helps"
    truth, shared = "truly differ" if gap else "are truly equal", len(found.model.shared)
    return (
        f"Sharing {effect} on average: the error is {together:.1f} together and {apart:.1f} apart. "
        f"In {merging} of {RUNS} pairs of samples, the fit shares probabilities that {truth}. "
        f"The pair below shares {plural(shared, 'context') if shared else 'none'}."
    )


def on_pooling(found: Pooling) -> str:
    def score(nodes: frozenset[Context]) -> str:
        extra = len(nodes - TRUE_NODES)
        return f"{len(nodes & TRUE_NODES)}" + f" and {plural(extra, 'false one')}" * (extra > 0)

    of_true = f"Of the {len(TRUE_NODES)} true branches,"
    if len(found.alone) == 1:
        return f"A single group gets no help from others. {of_true} it finds {score(found.together)}."
    together, alone = (len(nodes ^ TRUE_NODES) for nodes in (found.together, found.typical_alone))
    if together < alone:
        moral = "The groups help each other."
    elif together > alone:
        moral = "This sample goes the other way: try another, or more groups."
    else:
        moral = "Here, that is as good." if together else "Here, a group needs no help."
    return (
        f"{of_true} {len(found.alone)} groups together find {score(found.together)}, and a typical group alone "
        f"finds {score(found.typical_alone)}. {moral}"
    )


def on_merges(best: MinimalModel, model: MinimalModel) -> str:
    """`model` is `best` after any number of merges."""
    classes, made, merges = plural(len(model.classes), "class", "classes"), model.n_merges, merges_of(best)
    if made == 0:
        return (
            f"The pruned tree has {plural(len(model.states), 'context')}, and so {classes}. Do any of them look alike?"
        )
    merge = merges[made - 1]
    one, other = (_listed(side, 3) for side in merge.sides)
    said = f"Merging {one} with {other} leaves {classes}."
    if not merge.pays:
        return f"{said} It loses more than it saves: by BIC, these pasts do not predict alike."
    if made > best.n_merges:
        return f"{said} It saves more than it loses, but it comes after a merge that did not."
    if made < best.n_merges:
        return f"{said} It saves more than it loses, so they count as alike. Keep going."
    truth = "these are" if recovers_truth(model) else "this sample misleads, as these are not"
    return (
        f"{said} It saves more than it loses, and no further merge would. So stop here: {truth} the source's own "
        "classes."
    )
