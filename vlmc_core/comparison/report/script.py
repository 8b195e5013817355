"""The script of a comparison's report."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vlmc_core.comparison.evidence import AUTO
from vlmc_core.report.script import Script, arguments

if TYPE_CHECKING:
    from vlmc_core.comparison.run import Comparison

_BODY = """\
result = vlmc.compare(
    corpora, {settings},
    unit=given["unit"], strata=given["strata"],
)
print(result.summary())
print("Overall p:", result.overall_p_value, "Effect:", result.effect)
print(f"Score: {{result.model.score:.3f}}")
{shown}
"""


def decimals_of(comparison: Comparison) -> int:
    """Enough to show the least possible p-value."""
    return max(3, len(str(comparison.permutations)))


def report_script(comparison: Comparison, parts: Sequence[str]) -> Script:
    """`parts` are the attributes and calls of a comparison that the report shows."""
    model, design = comparison.model, comparison.design
    settings = arguments(
        depth=model.depth,
        **({"penalty": float(model.penalty)} if model.method == "bic" else {"method": model.method}),
        start=model.start,
        permutations=comparison.permutations,
        seed=comparison.seed,
        blocks=comparison.blocks,
    )
    return Script(
        "comparison.py",
        comparison.corpora,
        _BODY.format(settings=settings, shown="\n".join(f"show(result.{part})" for part in parts)),
        {"unit": AUTO if design.lenient else design.unit, "strata": design.strata},
        decimals_of(comparison),
        ", but for the phrases and what is left beyond the ingredients" * bool(comparison.findings or comparison.order),
    )
