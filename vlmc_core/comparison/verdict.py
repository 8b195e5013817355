"""What a permutation test says, in plain words."""

from collections.abc import Sequence

from vlmc_core.comparison.effect import Effect
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import noun_for
from vlmc_core.design.units import Units
from vlmc_core.passages.naming import group_names, measured
from vlmc_core.wording import listing, plural, plural_of, shorten

BORDERLINE = (0.025, 0.1)
"""Within a factor of two of the level, another seed or a few more documents could change the answer."""

_FROM_ZERO = "The interval starts at 0 because a difference in only a few contexts adds little to this average."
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


def subject(names: Sequence[str]) -> str:
    short = [shorten(name, 40) for name in names]
    return listing(short) if len(set(short)) == len(names) <= 3 else f"the {len(names)} groups"


def counted(units: Units) -> str:
    """What the test counted: "14 documents", or "21 presidents"."""
    if units.blocks:
        return plural(len(units), "block") + " of text"
    if units.field is None or units.bundled:
        return plural(sum(units.documents), "document")
    return plural(len(set(units.family.tolist())), noun_for(units.field))


def verdict(
    test: PermutationTest, corpora: Sequence[Corpus], *, only_these_texts: bool = False, chosen: bool = False
) -> str:
    transitions, units = test.transitions, test.transitions.units
    who = "these texts of " * bool(units.blocks or only_these_texts) + subject(group_names(corpora))
    found, p, differ = (
        strength(test),
        p_text(test.overall_p_value),
        f"differ in {measured(corpora)}".removesuffix(" in "),
    )
    if found == "untestable":
        if len(transitions) == 0:
            return f"Nothing can be tested: {who} are too short, or never vary."
        if not too_few(units):
            return f"Too few shuffles to reach p = {LEVEL:g}: {plural(test.permutations, 'shuffle')} give {p}."
        return f"Too few {plural_of(units.noun)} to tell whether {who} really {differ} ({counted(units)})."
    grounds = f"({p}, {counted(units)})"
    if found == "none":
        weak = ", but with so few even a large difference can go unseen" * (min(units.sizes) < 3)
        return f"No evidence that {who} {differ} {grounds}{weak}."
    if chosen:
        return f"No test can confirm that {who} {differ}: they were chosen because they look different."
    small = ", in many small ways" * (test.p_value > (LEVEL if found == "clear" else BORDERLINE[1]))
    return f"{found.capitalize()} evidence that {who} {differ}{small} {grounds}."


def scope(units: Units) -> str:
    """How the texts were counted, and so what the verdict is about."""
    said = (
        [] if units.design.strata is None else [f"Texts were compared only within {strata_text(units.design.strata)}."]
    )
    if units.blocks:
        return " ".join([*said, "The result is about these very texts, and not about their authors."])
    if units.field is not None:
        noun, documents = noun_for(units.field), plural(sum(units.documents), "document")
        paired = ", and was compared across the groups where possible" * units.crossed
        said.append(f"The {documents} were grouped by {noun}, so each {noun} counts once{paired}.")
    if units.design.outer:
        said.append(f"The result is about these {plural_of(noun_for(units.design.outer[-1]))} only.")
    elif units.field is None:
        said.append("The result may not hold for other writers or speakers.")
    return " ".join(said)


def strata_text(strata: str) -> str:
    """
    >>> strata_text("genre"), strata_text("year:5")
    ('each “genre”', '5 ranges of “year”')
    """
    field, _, count = strata.rpartition(":")
    return f"{count} ranges of “{field}”" if field and count.isdigit() else f"each “{strata}”"


def size(test: PermutationTest, effect: Effect | None, noun: str = "symbol", *, chosen: bool = False) -> str:
    """How large the difference is or, without evidence of one, how large it could still be."""
    if effect is None or effect.interval is None or strength(test) == "untestable":
        return ""
    low, high = effect.interval
    chances = f"chances for the next {noun}"
    if strength(test) == "none":
        return f"Their {chances} could still differ by up to {high:.1f} percentage points on average."
    if chosen:
        return f"Their {chances} differ by {effect.observed:.1f} percentage points, which that choice exaggerates."
    said = (
        f"After the same few {plural_of(noun)}, their {chances} differ by {effect.points:.1f} percentage points on "
        f"average (95% interval {low:.1f} to {high:.1f})."
    )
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
    how += ", only among comparable texts" * units.stratified
    said = (
        f"The {plural(len(units), units.noun)} were shuffled between the groups {how}. "
        f"{f'In {hits:,}' if hits else 'In none'} of those shuffles, chance alone made a difference as strong as the "
        "strongest one here. The verdict also weighs many small differences together."
    )
    if units.noun.endswith(" sample"):
        said += f" A sample is all the texts that one {units.noun.removesuffix(' sample')} has in one group."
    if test.overall.enumerated:
        said += f" With so few, the least possible is {p_text(units.least_p_value)}."
    return said + (" That does not prove that the groups are alike." if strength(test) == "none" else "")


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
        return f"The test finds a difference in a longer context that ends in this one (adjusted {p_text(least)})."
    if own <= BORDERLINE[1]:
        return f"The evidence of a difference here is borderline (adjusted {p_text(own)})."
    return f"The test cannot tell a difference here from chance (adjusted {p_text(test.p_at.get(context, least))})."
