"""`vlmc fit --covariates` and `vlmc simulate --covariates`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from vlmc_app.cli.corpus_options import read_corpus
from vlmc_app.cli.options import show_and_report
from vlmc_app.cli.output import warn
from vlmc_app.cli.progress import step
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice

# What `vlmc fit` takes and a fit with covariates cannot honour, with the value that asks for nothing.
_NOT_TAKEN = {"method": "bic", "start": "drop", "min_count": 1, "complete": False, "stream": None} | dict.fromkeys(
    ("penalty", "frequent", "beta", "weight", "champions", "trees", "online", "chains", "bootstrap")
)


def add_covariate_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("covariates (with --significance, default 0.05, or --choose bic)").add_argument
    add("--covariates", metavar="LIST", help="columns, tiers or fields, or duration or place, with commas between")
    add("--min-size", type=float, metavar="N", help="a context needs N occurrences for each coefficient (default: 5)")


def fit_with_covariates(arguments: Namespace) -> None:
    from vlmc_core.covariates.fit import fit_covariates

    if arguments.covariates is None:
        raise InputError("--min-size is for a fit with covariates. Add --covariates, or use --min-count.")
    for name, unasked in _NOT_TAKEN.items():
        if (getattr(arguments, name, None) or unasked) != unasked:
            raise InputError(f"--{name.replace('_', '-')} does not apply with --covariates. Leave it out.")
    model = fit_covariates(
        read_corpus(arguments.paths, arguments),
        [name.strip() for name in arguments.covariates.split(",") if name.strip()],
        significance=arguments.significance,
        choose=arguments.choose,
        min_size=5 if arguments.min_size is None else arguments.min_size,
        depth=arguments.depth,
        unit=arguments.unit,
        seed=arguments.seed,
        progress=step("Fitting"),
    )
    level = model.tree.settings["significance"]
    fact = f"Log-likelihood {model.log_likelihood:.3f} on {model.n_parameters:,} parameters, at the level {level:g}."
    show_and_report(model, arguments, [fact])


def add_path_option(parser: ArgumentParser) -> None:
    about = "for a model with covariates: a table with a column for each, and a row for each symbol"
    parser.add_argument("--covariates", metavar="FILE", help=about)


def along_path(model: Any, arguments: Namespace) -> Callable[..., list[str]]:
    """The model's `simulate`, with the covariates that the user gave."""
    names = [covariate.name for covariate in getattr(model, "covariates", ())]
    if not arguments.covariates:
        text = "The laws were averaged over the covariates. Give their values with --covariates FILE."
        warn([Notice("covariates_averaged", text)] if names else [])
        return model.simulate
    if not names:
        raise InputError(f"{arguments.model} has no covariates. Leave --covariates out.")
    from vlmc_core.covariates.sources import table_values

    return partial(model.simulate, covariates=table_values(arguments.covariates, names))
