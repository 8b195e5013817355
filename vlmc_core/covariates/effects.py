"""What each covariate does to a context's law, with all else at its mean: as curves, sentences and figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.covariates.across_units import LEVEL
from vlmc_core.covariates.sources import Covariate, owners
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Line, Mark, Points, Rule, columns
from vlmc_core.drawing.diagram import NodeStyle, TreeDiagram
from vlmc_core.trees.findings import level_words
from vlmc_core.wording import listing, percents, plural, quoted, shorten

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.covariates.model import CovariateModel


_POINTS = 41


class Curve(NamedTuple):
    covariate: Covariate
    lag: int
    x: Floats  # values, or the levels' numbers
    laws: Floats  # (len(x), n_symbols)

    @property
    def swings(self) -> Floats:
        return np.ptp(self.laws, axis=0)


def curves(model: CovariateModel, context: Context) -> list[Curve]:
    """For each covariate and lag that the context uses."""
    effects, owner = model.by_context[context], owners(model.covariates)
    typical = np.tile(np.concatenate([covariate.means for covariate in model.covariates]), effects.lags)
    found = []
    for index, covariate in enumerate(model.covariates):
        if covariate.levels:
            x = np.arange(len(covariate.levels), dtype=np.float64)
            values = np.eye(len(x))[:, 1:]
        else:
            x = np.linspace(covariate.shown[0], covariate.shown[1], _POINTS)
            values = x[:, None]
        for lag in range(effects.lags):
            columns = lag * len(owner) + np.flatnonzero(owner == index)
            if effects.regression.coefficients[:, 1 + columns].any():
                design = np.tile(typical, (len(x), 1))
                design[:, columns] = values
                found.append(Curve(covariate, lag + 1, x, model.laws(effects, design)))
    return found


# The effects in words. A tree tests many, so only those that pass Bonferroni's bound are called clear.


def clear_effects(model: CovariateModel) -> dict[Context, list[str]]:
    """Each context's covariates that stand out among all the tests, the surest context first."""
    tests = model.tree.settings.get("tests")
    tests = tests if isinstance(tests, int) and tests > 0 else 1
    factors = {each.name: 1 if each.test else tests for each in model.covariates if _is_testable(each)}
    clear = {
        context: {
            name: p * factors[name]
            for name, p in effects.p_values.items()
            if name in factors and p * factors[name] <= LEVEL / len(model.covariates)
        }
        for context, effects in model.by_context.items()
    }
    ranked = sorted(filter(clear.get, clear), key=lambda context: min(clear[context].values()))
    return {context: list(clear[context]) for context in ranked}


def _is_testable(covariate: Covariate) -> bool:
    return covariate.test is not None or not covariate.by_document


def summary(model: CovariateModel) -> str:
    fields = [quoted(covariate.name) for covariate in model.covariates if not _is_testable(covariate)]
    untested = (
        f" Each document has one value of {listing(fields)}, and this fit cannot tell that from other differences "
        "between documents. A test needs more documents or sources, such as four for each value."
    )
    found = {name for names in clear_effects(model).values() for name in names}
    overall, sentences = set(), ""
    for each in model.covariates:
        if each.test is None or (p := each.test.p_value) is None:
            continue
        over = f"{plural(each.test.units, each.test.unit)} (p = {p:.2g})"
        if each.by_document and each.name not in found and p <= LEVEL / len(model.covariates):
            overall.add(each.name)
            sentences += f" {quoted(each.name)} has an effect across {over}, but at no single context is it clear."
        elif each.by_document or each.name in found:
            sentences += f" {quoted(each.name)} was tested across {over}."
    names = [each.name for each in model.covariates if _is_testable(each) and each.name not in overall]
    return _findings(model, names) + sentences + untested * bool(fields)


def _findings(model: CovariateModel, names: list[str]) -> str:
    clear, size = clear_effects(model), plural(len(model.contexts), "context")
    subject, noun = level_words(model.encoder)
    where = f"In the {subject} of {model.name}" if subject else f"In {model.name}"
    if not names:
        return f"{where}, the tree has {size}."
    asked = listing(list(map(quoted, names)))
    doubtful = {
        context: own
        for context, effects in model.by_context.items()
        if (own := [name for name in effects.p_values if name in names and name not in clear.get(context, ())])
    }
    chance = "".join(
        f" {quoted(name)} was {'also ' * bool(clear)}kept {place}, but that may be chance."
        for name, place in _places(model, doubtful)
    )
    if not clear:
        if model.tree.settings.get("tests") == 0:
            return f"{where}, the data cannot tell whether there is an effect of {asked} on the next {noun}."
        return f"{where}, there is no clear effect of {asked} on the next {noun}.{chance}"
    (name, place), *others = _places(model, clear)
    also = "".join(f" So has {quoted(other)}, {own}." for other, own in others)
    context, surest = next(iter(clear.items()))
    shown = [curve for curve in curves(model, context) if curve.covariate.name in surest]
    example = f" {effect_sentence(model, context, max(shown, key=lambda curve: curve.swings.max()))}" if shown else ""
    kept = {name for effects in model.effects for name in effects.p_values}
    idle = [quoted(name) for name in names if name not in kept]
    dropped = f" No effect of {listing(idle)} was found." * bool(idle)
    return f"{where}, {quoted(name)} has a clear effect on the next {noun} {place}.{also}{example}{chance}{dropped}"


def _places(model: CovariateModel, found: Mapping[Context, Sequence[str]]) -> list[tuple[str, str]]:
    """Each covariate, and the contexts that list it, as in "after “0” and “1”"."""
    spelling = Spelling(model.alphabet, model.symbol_names)
    places: dict[str, list[str]] = {}
    for context, names in found.items():
        for name in names:
            places.setdefault(name, []).append(quoted(spelling.context(context)))
    return [(name, f"after {listing(own, 3)}{' contexts' * (len(own) > 3)}") for name, own in places.items()]


def kept_frame(model: CovariateModel) -> pd.DataFrame:
    """A row for each covariate at each context that kept it, with its largest effect. The clear ones come first."""
    import pandas as pd

    spelling, clear, rows = Spelling(model.alphabet, model.symbol_names), clear_effects(model), []
    for context in dict.fromkeys([*clear, *model.contexts]):
        found = curves(model, context)
        for name, p in model.by_context[context].p_values.items():
            swing = max((curve.swings.max() for curve in found if curve.covariate.name == name), default=0.0)
            verdict = "clear" if name in clear.get(context, ()) else "may be chance"
            rows.append((spelling.context(context), name, verdict, 100 * swing, p))
    return pd.DataFrame(rows, columns=["context", "covariate", "effect", "largest change (percentage points)", "p"])


def effect_sentence(model: CovariateModel, context: Context, curve: Curve) -> str:
    spelling, symbol = Spelling(model.alphabet, model.symbol_names), int(curve.swings.round(9)[::-1].argmax())
    symbol = len(model.alphabet) - 1 - symbol  # of two symbols, speak of the second, as the coefficients do
    chances, covariate = curve.laws[:, symbol], curve.covariate
    ends = sorted((int(chances.argmin()), int(chances.argmax())))
    first, last = (quoted(covariate.levels[end]) if covariate.levels else f"{curve.x[end]:,.4g}" for end in ends)
    low, high = percents(*chances[ends].round(3).tolist())
    named = quoted(spelling.sign(model.alphabet[symbol]))
    when = f", {back(model, curve.lag)}," * (not covariate.by_document)
    return (
        f"After {quoted(spelling.context(context))}, the chance of {named} goes "
        f"from {low} to {high} as {quoted(covariate.name)}{when} goes from {first} to {last}."
    )


def back(model: CovariateModel, lag: int) -> str:
    return f"{plural(lag, level_words(model.encoder)[1])} back"


# The tree with its effects marked, and one context's curves.

_CLEAR = NodeStyle("clear effect", palette.SPECIFIC, 0.2, width=1.8, mark="↗", urgent=True)
_DOUBTFUL = NodeStyle("effect that may be chance", palette.SPECIFIC, 0.05, border="dotted", width=1.6)
_MAX_LINES = 5


def diagram(model: CovariateModel) -> TreeDiagram:
    clear = clear_effects(model)
    kept = {context: list(effects.p_values) for context, effects in model.by_context.items() if effects.p_values}
    styled = model.tree.diagram().with_styles({context: _CLEAR if context in clear else _DOUBTFUL for context in kept})
    notes = {context: f"\u2002{shorten(', '.join(names), 18)}" for context, names in kept.items()}
    return styled.with_notes(notes, "A box names the covariates that were kept there") if kept else styled


def curve_chart(model: CovariateModel, curve: Curve) -> Chart:
    """The symbols that move most, in the colours that the tree gives them.

    It shows changes, since a scale that holds both a common and a rare symbol would flatten the curves of both.
    """
    spelling, colors = Spelling(model.alphabet, model.symbol_names), model.tree.diagram().symbol_colors
    levels, marks = curve.covariate.levels, list[Mark]([Rule("y", 0)])
    for symbol in sorted((-curve.swings).argsort()[:_MAX_LINES].tolist()):
        if curve.swings[symbol] > curve.swings.max() / 20:
            chances, color = curve.laws[:, symbol], colors.get(symbol, palette.LINE)
            sign = shorten(spelling.sign(model.alphabet[symbol]), 16)
            ends = sorted((int(chances.argmin()), int(chances.argmax())))
            name = "{}: {} to {}".format(sign, *percents(*chances[ends].round(3).tolist()))
            change, hover = 100 * (chances - chances[0]), [f"{sign}: {chance:.1%}" for chance in chances]
            marks.append(
                (partial(Points, joined=True) if levels else Line)(curve.x, change, name=name, color=color, hover=hover)
            )
    title = shorten(curve.covariate.name, 30) + f", {back(model, curve.lag)}" * (not curve.covariate.by_document)
    x = columns([shorten(level, 12) for level in levels], title, slanted=len(levels) > 5) if levels else Axis(title)
    return Chart(marks, x, Axis("Change (percentage points)"), height=270, zoom=False)
