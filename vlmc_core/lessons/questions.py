"""What each lesson asks the student to predict. The answer is worked out from the result that the lesson then shows."""

from itertools import combinations
from typing import NamedTuple

from vlmc_core.comparison.halves import HalvesCheck
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.corpus.alphabet import context_key
from vlmc_core.lessons.change import STEP_YEAR, Cut
from vlmc_core.lessons.contexts import Contest, Draw
from vlmc_core.lessons.groups import TRUE_NODES, Pooling
from vlmc_core.lessons.halves import alarms
from vlmc_core.lessons.parties import Parties
from vlmc_core.lessons.pruning import Recovery, Trace
from vlmc_core.lessons.remarks import spelt
from vlmc_core.lessons.sharing import GAPS, SharingCurve
from vlmc_core.lessons.synonyms import merges_of
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.wording import listing, plural


class Question(NamedTuple):
    text: str
    choices: tuple[str, ...]
    correct: int  # its place among the choices
    reason: str = ""  # only if the lesson's own answer does not give it

    @property
    def answer(self) -> str:
        return self.choices[self.correct]

    def feedback(self, guess: str) -> str:
        """
        >>> Question("Will it rain?", ("Yes", "No"), 1, "The sky is clear.").feedback("Yes")
        'You predicted “Yes”, but here it is “No”. The sky is clear.'
        """
        verdict = "and that is correct" if guess == self.answer else f"but here it is “{self.answer}”"
        return f"You predicted “{guess}”, {verdict}. {self.reason}".strip()


def about_context(draw: Draw) -> Question:
    return Question(
        f"So far she has played …{' '.join(draw.past[-8:])}, with the latest symbol on the right. How far will she "
        "look back to choose the next one?",
        tuple(plural(length, "symbol") for length in (1, 2, 3)),
        len(draw.context) - 1,
    )


def about_contest(contest: Contest, length: int) -> Question:
    best = min(range(len(contest.chains)), key=lambda order: contest.chains[order].new_bits)
    return Question(
        f"Chains of every order from 0 to 8 learn from the same {length:,} symbols. Which will predict new text best?",
        ("Order 0 to 2", "Order 3 to 5", "Order 6 to 8"),
        best // 3,
        f"Order {best} loses least on new text.",
    )


def about_decision(trace: Trace, step: int) -> Question:
    decision = trace.decisions[step - 1]
    branches = [context for context in trace.leaf_scores if context and context[1:] == decision.context]
    seen = " ".join(
        f"After {spelt(branch)} came {plural(zeros, 'zero')} and {plural(ones, 'one')}."
        for branch, (zeros, ones) in zip(branches, map(trace.counts_after, branches), strict=True)
    )
    return Question(
        f"{seen} Is it worth the penalty to look further back than {spelt(decision.context)}?",
        ("Keep the split", "Cut"),
        int(not decision.split),
    )


def about_recovery(found: Recovery, length: int) -> Question:
    true, missed = len(found.source.contexts), len(found.missed)
    return Question(
        f"The source has {plural(true, 'context')}. How many will the fit find in {length:,} symbols?",
        ("None", "Some, but not all", "All"),
        (missed < true) + (missed == 0),
    )


def about_sharing(curve: SharingCurve) -> Question:
    gaps = {0.0: "No gap", 0.08: "A small gap, 0.08", 0.3: "A large gap, 0.3"}
    harm = [curve.together[GAPS.index(gap)] - curve.apart[GAPS.index(gap)] for gap in gaps]
    return Question(
        "At which gap does a joint fit do worst, compared with two separate fits?",
        tuple(gaps.values()),
        harm.index(max(harm)),
        "A gap does harm when the fit fails to notice it.",
    )


def about_halves(check: HalvesCheck) -> Question:
    return Question(
        "Separate trees, the joint tree and the permutation test each compare these two halves. How many of the "
        "three will report a difference?",
        ("None", "One", "Two", "All three"),
        sum(alarms(check)),
    )


def about_parties(parties: Parties) -> Question:
    by_piece, by_player = parties.alarms
    return Question(
        "One test shuffles pieces, and another shuffles whole drummers. Which will say that Owls and Larks differ?",
        ("Neither", "Only shuffling pieces", "Only shuffling drummers", "Both"),
        by_piece + 2 * by_player,
    )


def about_pooling(found: Pooling) -> Question:
    true, together = len(TRUE_NODES), len(found.together & TRUE_NODES)
    if len(found.alone) == 1:
        text = f"The true tree has {true} branches. How many will a single group find?"
    else:
        text = (
            f"The true tree has {true} branches, and a typical group alone finds "
            f"{len(found.typical_alone & TRUE_NODES)} of them. How many will {len(found.alone)} groups find together?"
        )
    return Question(text, ("Half or fewer", "Most", "All"), (2 * together > true) + (together == true))


def about_merging(best: MinimalModel) -> Question:
    """The other choices are pairs that end in different classes, so that the bars can tell them from the answer."""
    (one,), (other,) = merges_of(best)[0].sides
    first = tuple(sorted((one, other), key=context_key))
    together = [set(each.members) for each in best.classes]
    apart = [
        pair
        for pair in combinations(sorted(best.states, key=context_key), 2)
        if not any(members.issuperset(pair) for members in together)
    ]
    pairs = sorted({first, *apart[:1], *apart[-1:]})
    return Question(
        "Look at the bars in this tree. Which two contexts will merge first?",
        tuple(listing(["".join(context) for context in pair]) for pair in pairs),
        pairs.index(first),
    )


def about_depth(epsilon: float, depth: int) -> Question:
    limits = (0, 5, 15)
    band = sum(depth >= limit for limit in limits[1:])
    at_least = [(1 - epsilon) ** limit for limit in limits] + [0]
    return Question(
        f"Each time has a {epsilon:.0%} chance of a spontaneous beat. How far back from time 0 will this run have to "
        "go to meet one?",
        ("0 to 4 steps", "5 to 14 steps", "15 steps or more"),
        band,
        f"That happens in {at_least[band] - at_least[band + 1]:.0%} of runs.",
    )


def about_cut(cut: Cut, drift: int, step: int) -> Question:
    slow = f"The habit grows slowly, by {drift} percentage points in all." if drift else "The habit does not drift."
    sudden = f"It jumps by {step} points in {STEP_YEAR}." if step else "Nothing sudden happens in any year."
    return Question(
        f"{slow} {sudden} Will a test find that the texts before and after {cut.year} clearly differ?",
        ("Yes", "No"),
        int(cut.p_value > LEVEL),
    )
