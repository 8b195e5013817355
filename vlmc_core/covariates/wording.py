"""The effects in words. A tree tests many, so only those that pass Bonferroni's bound are called clear."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.covariates.curves import Curve, curves
from vlmc_core.wording import listing, percents, plural, quoted

if TYPE_CHECKING:
    from vlmc_core.covariates.model import CovariateModel

LEVEL = 0.05


def clear_effects(model: CovariateModel) -> dict[Context, list[str]]:
    """Each context's covariates that stand out among all the tests, the surest context first."""
    tests = model.tree.settings.get("tests")
    bound = LEVEL / (tests if isinstance(tests, int) and tests > 0 else 1) / len(model.covariates)
    ranked = sorted(model.by_context.items(), key=lambda item: min(item[1].p_values.values(), default=1))
    testable = {covariate.name for covariate in model.covariates if not covariate.by_document}
    clear = {
        context: [name for name, p in effects.p_values.items() if p <= bound and name in testable]
        for context, effects in ranked
    }
    return {context: names for context, names in clear.items() if names}


def summary(model: CovariateModel) -> str:
    fields = [quoted(covariate.name) for covariate in model.covariates if covariate.by_document]
    doubt = (
        f" Each document has one value of {listing(fields)}, so this fit cannot tell that from other differences "
        "between documents. To test it, split the corpus by it and compare the parts."
    )
    return _findings(model) + doubt * bool(fields)


def _findings(model: CovariateModel) -> str:
    clear, kept = clear_effects(model), sum(bool(effects.p_values) for effects in model.effects)
    names = [covariate.name for covariate in model.covariates if not covariate.by_document]
    opening = f"{model.name} has {plural(len(model.contexts), 'context')}"
    if not names:
        return f"{opening}."
    doubtful = kept - len(clear)
    chance = f" What was kept at {plural(doubtful, 'other context' if clear else 'context')} may be chance." * bool(
        doubtful
    )
    if not clear:
        if model.tree.settings.get("tests") == 0:
            return (
                f"{opening}. This data cannot tell whether there is an effect of {listing(list(map(quoted, names)))}."
            )
        return f"{opening}, and shows no clear effect of {listing(list(map(quoted, names)))}.{chance}"
    found = [quoted(name) for name in names if any(name in own for own in clear.values())]
    context, surest = next(iter(clear.items()))
    own = [curve for curve in curves(model, context) if curve.covariate.name in surest]
    example = f" {effect_sentence(model, context, max(own, key=lambda curve: curve.swings.max()))}" if own else ""
    return f"{opening}, with a clear effect of {listing(found)} at {len(clear)} of them.{example}{chance}"


def effect_sentence(model: CovariateModel, context: Context, curve: Curve) -> str:
    spelling, symbol = Spelling(model.alphabet, model.symbol_names), int(curve.swings.round(9)[::-1].argmax())
    symbol = len(model.alphabet) - 1 - symbol  # of two symbols, speak of the second, as the coefficients do
    chances, covariate = curve.laws[:, symbol], curve.covariate
    ends = sorted((int(chances.argmin()), int(chances.argmax())))
    first, last = (quoted(covariate.levels[end]) if covariate.levels else f"{curve.x[end]:,.4g}" for end in ends)
    low, high = percents(*chances[ends].round(3).tolist())
    return (
        f"After {spelling.context(context)}, the chance of {spelling.symbol(model.alphabet[symbol])} goes from {low} "
        f"to {high} as {quoted(covariate.name)}, {back(curve.lag)}, goes from {first} to {last}."
    )


def back(lag: int) -> str:
    return f"{plural(lag, 'symbol')} back"
