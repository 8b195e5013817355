"""`vlmc fit --method mixture`."""

from argparse import Namespace
from dataclasses import fields

from vlmc_app.cli.corpus_options import read_corpus
from vlmc_app.cli.fit_reports import REPORTS
from vlmc_app.cli.output import show
from vlmc_app.cli.progress import step
from vlmc_core.errors import InputError
from vlmc_core.single.options import TreeOptions


def run_mixture(arguments: Namespace) -> None:
    from vlmc_core.mixture.fit import fit_mixture

    unused = {field.name: field.default for field in fields(TreeOptions) if field.name != "method"}
    for name in (*unused, *REPORTS, "choose", "weight", "workers", "scheduler"):
        if getattr(arguments, name) != unused.get(name):
            raise InputError(f"The mixture takes no --{name.replace('_', '-')}. Leave it out, or use another method.")
    if arguments.stream or arguments.start == "ragged":
        raise InputError("The mixture reads its texts whole, and pads their starts. Leave out --stream and --start.")
    corpus = read_corpus(arguments.paths, arguments)
    show(
        fit_mixture(corpus, arguments.depth, unit=arguments.unit, seed=arguments.seed, progress=step("Fitting")),
        arguments,
    )
