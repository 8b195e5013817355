"""`vlmc cluster`."""

from argparse import ArgumentParser, Namespace

from vlmc_app.cli.corpus_options import add_corpus_options, add_stream_option, read_with_many_words
from vlmc_app.cli.executors import add_executor_options, executor_of
from vlmc_app.cli.options import add_html_report, write_report
from vlmc_app.cli.output import add_output_options, show
from vlmc_app.cli.progress import step
from vlmc_core.disk import write_bytes
from vlmc_core.similarity.result import DEPTH, RESAMPLES, cluster
from vlmc_core.tables import to_csv

_MAX_BRANCHES = 12


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="+",
        metavar="PATH",
        help="a file or a folder for each group; with only one, its documents are clustered",
    )
    add("--documents", action="store_true", help="cluster the documents of all the corpora")
    add("--depth", type=int, default=DEPTH, metavar="D", help=f"the longest context (default: {DEPTH})")
    add(
        "--unit",
        metavar="FIELD",
        help="resample whole values of this field, such as novel (default: the texts' source)",
    )
    add("--resamples", type=int, default=RESAMPLES, metavar="N", help=f"bootstrap resamples (default: {RESAMPLES})")
    add("--seed", type=int, default=0, help="the random seed of the resamples (default: 0)")
    add_output_options(parser)
    add("--newick", metavar="FILE", help="also write the dendrogram as Newick, whose lengths are half of the figure's")
    add("--distances-csv", metavar="FILE", help="also write the table of distances")
    add_html_report(parser)
    add_stream_option(parser)
    add_executor_options(parser)
    add_corpus_options(parser)


def run(arguments: Namespace) -> None:
    options = {name: getattr(arguments, name) for name in ("unit", "depth", "resamples", "seed")}
    options["by"] = "document" if arguments.documents else None
    with executor_of(arguments) as executor:
        corpora = read_with_many_words(arguments, executor)
        result = cluster(corpora, executor=executor, progress=step("Clustering"), **options)
    write_report(arguments, result.to_report)
    if arguments.newick:
        write_bytes(arguments.newick, f"{result.newick}\n".encode())
    if arguments.distances_csv:
        write_bytes(arguments.distances_csv, to_csv(result.distance_table()))
    firm = [
        f"A well-supported branch: {result.named(result.hierarchy.members(node), 8)}."
        for node in result.firm[:_MAX_BRANCHES]
    ]
    show(result, arguments, firm)
