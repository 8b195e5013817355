"""`vlmc fit`: a tree, a mixture, or an analysis of the tree in place of the model."""

from argparse import ArgumentParser, Namespace
from concurrent.futures import Executor
from dataclasses import fields
from typing import Any

from vlmc_app.cli.corpus_options import add_corpus_options, add_stream_option, open_streams, read_corpus, refuse_split
from vlmc_app.cli.covariates import add_covariate_options, fit_with_covariates
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import (
    add_fit_options,
    add_html_report,
    show_and_report,
    write_report,
)
from vlmc_app.cli.output import add_output_options, text_table, warn
from vlmc_app.cli.progress import step
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError
from vlmc_core.escape import printable
from vlmc_core.result import Result
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.options import CRITERIA, METHODS, TreeOptions
from vlmc_core.trees.diagram import law_columns
from vlmc_core.trees.model import TreeModel

# What `vlmc fit` can print in place of the model. Each is imported only when it is asked for.
ANALYSES = {
    "champions": ("bic",),
    "trees": ("bct",),
    "sequential": ("bct",),
    "entropy": ("bct",),
    "online": ("bic", "kt"),
    "chains": None,
    "bootstrap": None,
}


def add_analysis_options(parser: ArgumentParser) -> None:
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


def analysis_asked_for(arguments: Namespace) -> str | None:
    analysis = next((name for name in ANALYSES if getattr(arguments, name) is not None), None)
    if analysis is not None and (methods := ANALYSES[analysis]) is not None:
        if arguments.method not in methods:
            raise InputError(f"--{analysis} does not apply to this method. Give --method {' or '.join(methods)}.")
        if analysis == "online" and (arguments.complete or arguments.min_count > 1):
            raise InputError("--online takes neither --complete nor --min-count. Leave them out.")
    return analysis


def show_analysis(
    analysis: str, corpus: Corpus, model: TreeModel, arguments: Namespace, executor: Executor | None
) -> None:
    assert model.depth is not None
    depth, start, options = model.depth, arguments.start, TreeOptions.of(model.settings)
    result: Result
    if analysis == "champions":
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
    elif analysis == "trees":
        from vlmc_core.single.bayesian import fit_bayesian

        result = fit_bayesian(corpus, depth, top=arguments.trees, beta=options.beta, start=start, executor=executor)
    elif analysis == "sequential":
        from vlmc_core.single.sequential import predict_sequentially

        result = predict_sequentially(corpus, depth, training=arguments.sequential, beta=options.beta, start=start)
    elif analysis == "entropy":
        from vlmc_core.single.bayesian import fit_bayesian

        trees = fit_bayesian(corpus, depth, top=1, beta=options.beta, start=start, executor=executor)
        result = trees.entropy_rate(seed=arguments.seed, executor=executor)
    elif analysis == "online":
        from vlmc_core.single.online_growth import tree_growth

        result = tree_growth(corpus, options, arguments.depth, start=start)
    elif analysis == "chains":
        from vlmc_core.single.chains import fit_chains

        chains = fit_chains(corpus, depth, start=start, unit=arguments.unit, seed=arguments.seed, executor=executor)
        result = chains.beside(chains.tree_row(model))
    else:
        from vlmc_core.single.bootstrap import bootstrap_tree

        result = bootstrap_tree(
            corpus, model, replications=arguments.bootstrap, unit=arguments.unit, seed=arguments.seed, executor=executor
        )
    show_and_report(result, arguments)
    warn(model.notices)


def run_mixture(arguments: Namespace) -> None:
    from vlmc_core.mixture.fit import fit_mixture

    unused = {field.name: field.default for field in fields(TreeOptions) if field.name != "method"}
    for name in (*unused, *ANALYSES, "choose", "weight", "workers", "scheduler"):
        if getattr(arguments, name) != unused.get(name):
            raise InputError(f"The mixture takes no --{name.replace('_', '-')}. Leave it out, or use another method.")
    if arguments.stream or arguments.start == "ragged":
        raise InputError("The mixture reads its texts whole, and pads their starts. Leave out --stream and --start.")
    corpus = read_corpus(arguments.paths, arguments)
    show_and_report(
        fit_mixture(corpus, arguments.depth, unit=arguments.unit, seed=arguments.seed, progress=step("Fitting")),
        arguments,
    )


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files or folders, which make one corpus")
    parser.add_argument(
        "--method",
        choices=(*METHODS, "mixture"),
        default="bic",
        help="BIC (the default), Krichevsky-Trofimov, the Context algorithm, the Bayesian tree; "
        "for letters, tags and words, the sparse tree or a mixture of all depths",
    )
    add_fit_options(parser, ragged=True)
    more = parser.add_argument_group("more about the tree").add_argument
    more(
        "--choose", choices=CRITERIA, help="bic: choose the penalty by BIC, AIC, cross-validation or smallest maximizer"
    )
    more("--complete", action="store_true", help="give each inner node all its children, seen or not")
    more(
        "--min-count",
        type=int,
        default=1,
        metavar="N",
        help="branches of a node that occur fewer than N times share their probabilities",
    )
    more("--frequent", type=float, metavar="ALPHA", help="bic, kt: each context must be seen n^ALPHA times")
    more("--significance", type=float, metavar="LEVEL", help="context: the level of the χ² cut-off (default: 1/n)")
    more("--beta", type=float, help="bct: the prior probability that a node is a leaf (default: 1 - 2^(1 - A))")
    more("--seed", type=int, default=0, help="for folds and resamples (default: 0)")
    more("--unit", metavar="FIELD", help="keep together the texts of one value, such as author (default: their source)")
    more("--weight", metavar="FIELD", help="bic: weigh each document by this field, as in a survey")
    add_covariate_options(parser)
    add_analysis_options(parser)
    add_output_options(parser)
    add_html_report(parser)
    add_stream_option(parser, from_bytes=100 * 2**20)
    add_executor_options(parser)
    add_corpus_options(parser)


def tree_options(arguments: Namespace) -> dict[str, Any]:
    """For `fit_tree` or `select_tree`, checked before any file is read."""
    return vars(TreeOptions(**{field.name: getattr(arguments, field.name) for field in fields(TreeOptions)}))


def run(arguments: Namespace) -> None:
    if arguments.covariates is not None or arguments.min_size is not None:
        return fit_with_covariates(arguments)
    if arguments.method == "mixture":
        return run_mixture(arguments)
    options, analysis = tree_options(arguments), analysis_asked_for(arguments)
    with executor_of(arguments) as executor:
        sample = {"depth": arguments.depth, "start": arguments.start, "seed": arguments.seed}
        of_whole = {name: getattr(arguments, name) for name in ("choose", "unit", "weight")}
        whole_for = next((f"--{name}" for name in (*filter(of_whole.get, of_whole), analysis) if name), "")
        refuse_split(arguments)
        if streams := open_streams([arguments.paths], arguments, whole_for=whole_for):
            return show_model(
                fit_tree(streams[0], **options, **sample, executor=executor, progress=step("Counting")), arguments
            )
        corpus = read_corpus(arguments.paths, arguments)
        model = fit_tree(corpus, **options, **sample, **of_whole, executor=executor, progress=step("Fitting"))
        if analysis is None:
            show_model(model, arguments)
        else:
            show_analysis(analysis, corpus, model, arguments, executor)


def show_model(model: TreeModel, arguments: Namespace) -> None:
    """As `show` does, but without pandas, which takes longer to import than a fit takes."""
    if arguments.json:
        return show_and_report(model, arguments)
    write_report(arguments, model.to_report)
    if arguments.figure:
        model.save_figure(arguments.figure)
    columns = law_columns(model.alphabet, model.symbol_names, model.contexts, model.probabilities, model.counts)
    print(printable(model.summary()), *model_facts(model), "", text_table(columns), sep="\n")
    return warn(model.notices)


def model_facts(model: TreeModel) -> list[str]:
    assert model.counts is not None
    assert model.length is not None
    settings, scored = model.settings, int(model.counts.sum())
    facts = [f"Depth {model.depth}, score {model.score:.3f}. {scored:,} of {model.length:,} symbols are scored."]
    if "choose" in settings:
        facts.append(f"{CRITERIA[settings['choose']]} chose the penalty {settings['penalty']:g}.")
    if "cutoff" in settings:
        facts.append(f"The cut-off is {settings['cutoff']:.3f}. The score is this tree's BIC.")
    if "posterior" in settings:
        facts.append(f"Posterior probability {settings['posterior']:.4g}, log evidence {settings['log_evidence']:.3f}.")
    return facts
