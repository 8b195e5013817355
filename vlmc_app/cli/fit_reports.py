"""What `vlmc fit` can print in place of the model. Each is imported only when it is asked for."""

from argparse import ArgumentParser, Namespace
from concurrent.futures import Executor
from typing import Any

from vlmc_app.cli.output import show, warn
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.result import Result
from vlmc_core.single.options import TreeOptions
from vlmc_core.trees.model import TreeModel

REPORTS = {
    "champions": ("bic",),
    "trees": ("bct",),
    "sequential": ("bct",),
    "entropy": ("bct",),
    "online": ("bic", "kt"),
    "chains": None,
    "bootstrap": None,
}


def add_report_options(parser: ArgumentParser) -> None:
    one = parser.add_argument_group("in place of the model, print one of").add_mutually_exclusive_group().add_argument
    flag: dict[str, Any] = {"action": "store_const", "const": True}
    one("--champions", **flag, help="bic: every tree that some penalty gives, down to --penalty or 0")
    one("--trees", type=int, metavar="K", help="bct: the K most probable trees")
    one(
        "--sequential",
        type=int,
        metavar="N",
        help="bct: train on N symbols, and predict the rest by all trees' average",
    )
    one("--entropy", **flag, help="bct: the entropy rate, with its posterior interval")
    one("--online", **flag, help="bic, kt: how the tree grows with the sample, and when it is stable")
    one("--chains", **flag, help="the tree beside the chains of fixed order")
    one("--bootstrap", type=int, metavar="B", help="support and intervals from B resamples of the documents")


def report_asked_for(arguments: Namespace) -> str | None:
    report = next((name for name in REPORTS if getattr(arguments, name) is not None), None)
    if report is not None and (methods := REPORTS[report]) is not None:
        if arguments.method not in methods:
            raise InputError(f"--{report} does not apply to this method. Give --method {' or '.join(methods)}.")
        if report == "online" and (arguments.complete or arguments.min_count > 1):
            raise InputError("--online takes neither --complete nor --min-count. Leave them out.")
    return report


def show_report(report: str, corpus: Corpus, model: TreeModel, arguments: Namespace, executor: Executor | None) -> None:
    assert model.depth is not None
    depth, start, options = model.depth, arguments.start, TreeOptions.of(model.settings)
    result: Result
    if report == "champions":
        from vlmc_core.single.champions import champion_trees

        lowest = arguments.penalty or 0.0
        result = champion_trees(
            corpus,
            depth,
            lowest_penalty=lowest,
            start=start,
            executor=executor,
            complete=options.complete,
            min_count=options.min_count,
            frequent=options.frequent,
        )
    elif report == "trees":
        from vlmc_core.single.bayesian import fit_bayesian

        result = fit_bayesian(corpus, depth, top=arguments.trees, beta=options.beta, start=start, executor=executor)
    elif report == "sequential":
        from vlmc_core.single.sequential import predict_sequentially

        result = predict_sequentially(corpus, depth, training=arguments.sequential, beta=options.beta, start=start)
    elif report == "entropy":
        from vlmc_core.single.bayesian import fit_bayesian

        trees = fit_bayesian(corpus, depth, top=1, beta=options.beta, start=start, executor=executor)
        result = trees.entropy_rate(seed=arguments.seed, executor=executor)
    elif report == "online":
        from vlmc_core.single.online_growth import tree_growth

        result = tree_growth(corpus, options, arguments.depth, start=start)
    elif report == "chains":
        from vlmc_core.single.chains import fit_chains

        chains = fit_chains(corpus, depth, start=start, unit=arguments.unit, seed=arguments.seed, executor=executor)
        result = chains.beside(chains.tree_row(model))
    else:
        from vlmc_core.single.bootstrap import bootstrap_tree

        result = bootstrap_tree(
            corpus, model, replications=arguments.bootstrap, unit=arguments.unit, seed=arguments.seed, executor=executor
        )
    show(result, arguments)
    warn(model.warnings)
