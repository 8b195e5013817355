"""`vlmc fit`."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from typing import Any

from vlmc_app.cli.corpus_options import add_corpus_options, read_corpus
from vlmc_app.cli.covariates import add_covariate_options, fit_with_covariates
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.fit_mixture import run_mixture
from vlmc_app.cli.fit_options import add_fit_options
from vlmc_app.cli.fit_reports import add_report_options, report_asked_for, show_report
from vlmc_app.cli.output import add_output_options, show, text_table, warn
from vlmc_app.cli.progress import step
from vlmc_app.cli.stream_options import add_stream_option, open_streams
from vlmc_core.escape import printable
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.options import CRITERIA, METHODS, TreeOptions
from vlmc_core.trees.frames import law_columns
from vlmc_core.trees.model import TreeModel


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
    more("--min-count", type=int, default=1, metavar="N", help="siblings seen fewer than N times share one law")
    more("--frequent", type=float, metavar="ALPHA", help="bic, kt: each context must be seen n^ALPHA times")
    more("--significance", type=float, metavar="LEVEL", help="context: the level of the χ² cut-off (default: 1/n)")
    more("--beta", type=float, help="bct: the prior probability that a node is a leaf (default: 1 - 2^(1 - A))")
    more("--seed", type=int, default=0, help="for folds and resamples (default: 0)")
    more("--unit", metavar="FIELD", help="hold out and resample whole values of this field, such as author")
    more("--weight", metavar="FIELD", help="bic: weigh each document by this field, as in a survey")
    add_covariate_options(parser)
    add_report_options(parser)
    add_output_options(parser)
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
    options, report = tree_options(arguments), report_asked_for(arguments)
    with executor_of(arguments) as executor:
        sample = {"depth": arguments.depth, "start": arguments.start, "seed": arguments.seed}
        of_whole = {name: getattr(arguments, name) for name in ("choose", "unit", "weight")}
        whole_for = next((f"--{name}" for name in (*filter(of_whole.get, of_whole), report) if name), "")
        if streams := open_streams([arguments.paths], arguments, whole_for=whole_for):
            return show_model(
                fit_tree(streams[0], **options, **sample, executor=executor, progress=step("Counting")), arguments
            )
        corpus = read_corpus(arguments.paths, arguments)
        model = fit_tree(corpus, **options, **sample, **of_whole, executor=executor, progress=step("Fitting"))
        if report is None:
            show_model(model, arguments)
        else:
            show_report(report, corpus, model, arguments, executor)


def show_model(model: TreeModel, arguments: Namespace) -> None:
    """As `show` does, but without pandas, which takes longer to import than a fit takes."""
    if arguments.json:
        return show(model, arguments)
    if arguments.figure:
        model.save_figure(arguments.figure)
    columns = law_columns(model.alphabet, model.symbol_names, model.contexts, model.probabilities, model.counts)
    print(printable(model.summary()), *model_facts(model), "", text_table(columns), sep="\n")
    return warn(model.warnings)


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
