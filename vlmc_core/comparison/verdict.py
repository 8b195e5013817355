"""What a permutation test says, in plain words."""

from collections.abc import Sequence

from vlmc_core.comparison.effect import Effect
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.corpus.alphabet import Context
from vlmc_core.design.design import noun_for
from vlmc_core.design.units import Units
from vlmc_core.wording import listing, plural, shorten

BORDERLINE = (0.025, 0.1)
"""Within a factor of two of the level, another seed or a few more documents could change the answer."""

_FROM_ZERO = "The interval starts at 0 because a difference in a few contexts adds little to this average over all."
NONE_ALONE = "The evidence comes from many small differences together."
FOUND = ("clear", "borderline")


def too_few(units: Units) -> bool:
    """Whether no data could bring the test to its level."""
    return units.least_p_value > LEVEL


def strength(test: PermutationTest) -> str:
    """One of "clear", "borderline", "none", or "untestable" where the test could not have found anything."""
    p, least = test.overall_p_value, 1 / test.overall.permutations
    if too_few(test.transitions.units) or len(test.transitions) == 0 or least > LEVEL:
        return "untestable"
    if p <= BORDERLINE[0] or (p <= LEVEL and p == least and not test.overall.enumerated):
        return "clear"
    return "borderline" if p <= BORDERLINE[1] else "none"


def p_text(p: float) -> str:
    """
    >>> p_text(0.0623), p_text(0.431), p_text(0.0001)
    ('p = 0.062', 'p = 0.43', 'p = 0.0001')
    """
    return f"p = {p:.2f}" if p >= 0.1 else f"p = {p:.3f}" if p >= 0.001 else f"p = {p:.5f}".rstrip("0")


def subject(corpora: Sequence[str]) -> str:
    names = [shorten(name, 30) for name in corpora]
    return listing(names) if len(set(names)) == len(corpora) <= 3 else f"the {len(corpora)} corpora"


def verdict(test: PermutationTest, *, only_these_texts: bool = False, chosen: bool = False) -> str:
    transitions, units = test.transitions, test.transitions.units
    who = ("these texts of " if units.blocks or only_these_texts else "") + subject(units.corpora)
    found, p = strength(test), p_text(test.overall_p_value)
    p += f", by {noun_for(units.field)}" if units.field else ""
    if found == "untestable":
        if len(transitions) == 0:
            return f"Nothing can be tested: {who} are too short, or never vary."
        if not too_few(units):
            return f"Too few permutations to reach {LEVEL:.0%}: {plural(test.permutations, 'permutation')} give {p}."
        return f"Too few {units.noun}s to tell whether {who} really differ: the test cannot reach {LEVEL:.0%}."
    if found == "none":
        weak = f", but with so few {units.noun}s even a large difference can go unseen" * (min(units.sizes) < 3)
        return f"No evidence that {who} differ ({p}){weak}."
    if chosen:
        return f"No test can confirm that {who} differ: the data chose them, so they were bound to look unlike."
    small = ", in many small ways" * (test.p_value > (LEVEL if found == "clear" else BORDERLINE[1]))
    return f"{found.capitalize()} evidence that {who} differ{small} ({p})."


def scope(units: Units) -> str:
    """What was compared, and so what the verdict is about."""
    within = ""
    if units.design.strata is not None:
        within = f", within {strata_text(units.design.strata)}"
    if units.blocks:
        return f"Compared {plural(len(units), 'block')}{within}: the verdict is about these very texts."
    documents = plural(sum(units.documents), "document")
    same = f"these {noun_for(units.design.outer[-1])}s only" if units.design.outer else ""
    if units.field is None:
        about = same or "such texts, by these same authors or sources"
        return f"Compared {documents}{within}: the verdict is about {about}."
    noun, count = noun_for(units.field), len(set(units.family.tolist()))
    who = f"whole {noun}s" if units.bundled else f"the {plural(count, noun)}"
    paired = ", each with itself where it is in several corpora" * units.crossed
    return f"Compared {who}{within}{paired}, and not their {documents}: the verdict is about {same or f'such {noun}s'}."


def strata_text(strata: str) -> str:
    """
    >>> strata_text("genre"), strata_text("year:5")
    ('each “genre”', '5 ranges of “year”')
    """
    field, _, count = strata.rpartition(":")
    return f"{count} ranges of “{field}”" if field and count.isdigit() else f"each “{strata}”"


def size(test: PermutationTest, effect: Effect | None, *, chosen: bool = False) -> str:
    """How large the difference is or, without evidence of one, how large it could still be."""
    if effect is None or effect.interval is None or strength(test) == "untestable":
        return ""
    low, high = effect.interval
    average = " on average" * (len(test.transitions.units.corpora) > 2)
    if strength(test) == "none":
        return f"The data could still hide a difference of up to {high:.1f} points{average}."
    if chosen:
        return f"They are {effect.observed:.1f} points apart{average}, which chance and that choice both inflate."
    said = f"Beyond chance, they are {effect.points:.1f} points apart{average} (95% interval {low:.1f} to {high:.1f})."
    return f"{said} {_FROM_ZERO}" if round(low, 1) == 0 and strength(test) == "clear" else said


def confirmation(test: PermutationTest, specific: Sequence[Context]) -> str:
    """How many of a joint tree's specific contexts survive the test, or why the test alone finds a difference."""
    if strength(test) == "untestable":
        return ""
    if not specific:
        return "The test can see differences too slight to split the tree." if strength(test) in FOUND else ""
    passed = sum(test.p_within.get(context, 1.0) <= LEVEL for context in specific)
    if not passed and strength(test) in FOUND:
        why = NONE_ALONE if test.p_value > LEVEL else "The table shows where it does find a difference."
        return f"The test confirms no single one of these contexts. {why}"
    if len(specific) == 1:
        if not specific[0]:
            return f"The test {'confirms' if passed else 'does not confirm'} a difference."
        where = shorten(test.transitions.spelling.context(specific[0]), 40)
        return f"The test {'confirms' if passed else 'does not confirm'} the difference at {where}."
    if passed == len(specific) == 2:
        return "The test confirms both differences."
    share = "none" if passed == 0 else "all" if passed == len(specific) else f"{passed:,}"
    return f"The test confirms {share} of the {len(specific):,} differences."


def explanation(test: PermutationTest) -> str:
    """What the p-value means, with this test's own numbers."""
    units, shuffles = test.transitions.units, len(test.maxima)
    hits = round(test.p_value * (shuffles + 1)) - 1
    how = f"in all {shuffles:,} other ways" if test.enumerated else f"at random {plural(shuffles, 'time')}"
    how += ", within strata" * units.stratified
    said = (
        f"The {plural(len(units), units.noun)} were shuffled among the corpora {how}. "
        f"{f'In {hits:,}' if hits else 'In none'} of those shuffles, chance alone made a difference as strong as the "
        "strongest one here. The verdict also weighs many small differences together."
    )
    if test.overall.enumerated:
        said += f" With so few, the least possible is {p_text(units.least_p_value)}."
    return said + (" That does not prove the corpora alike." if strength(test) == "none" else "")


def node_verdict(test: PermutationTest, context: Context) -> str:
    """What the test says of one node."""
    if strength(test) == "untestable":
        return ""
    if context not in test.p_within:
        return "Not tested: it is too rare, or what follows it hardly varies."
    own, least = test.p_at.get(context, 1.0), test.p_within[context]
    if own <= LEVEL:
        return f"The test finds a difference here (adjusted {p_text(own)})."
    if least <= LEVEL:
        return f"The test finds a difference after a longer past that ends so (adjusted {p_text(least)})."
    if own <= BORDERLINE[1]:
        return f"The evidence of a difference here is borderline (adjusted {p_text(own)})."
    return f"The test cannot tell a difference here from chance (adjusted {p_text(test.p_at.get(context, least))})."
