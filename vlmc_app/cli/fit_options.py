"""The options that the commands which fit trees share."""

from argparse import ArgumentParser


def add_fit_options(parser: ArgumentParser, *, ragged: bool = False) -> None:
    parser.add_argument("--depth", type=int, help="the longest context (default: ln n / ln ln n)")
    parser.add_argument("--penalty", type=float, metavar="C", help="each law costs C ln n (default: BIC's (A - 1) / 2)")
    parser.add_argument(
        "--start",
        choices=("drop", "pad", "ragged") if ragged else ("drop", "pad"),
        default="drop",
        help="leave each document's first symbols unscored (the default), or pad its start"
        + "; ragged counts a context of length k after the first k symbols" * ragged,
    )
