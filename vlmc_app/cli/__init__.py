"""The `vlmc` command.

Each command is a module with `add_arguments(parser)` and `run(arguments)`. Only the one that is asked for is
imported, so that `vlmc --help` needs neither NumPy nor Numba.
"""

import argparse
import errno
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import NoReturn

from vlmc_app.cli.compilation import on_first_compilation
from vlmc_app.cli.progress import showing_progress
from vlmc_core import __version__
from vlmc_core.errors import OUT_OF_MEMORY, InputError

COMMANDS = {
    "open": "open the app, with these corpora loaded (the default)",
    "encode": "turn texts into symbols",
    "overview": "say which fields matter, and at which level",
    "fit": "fit one context tree",
    "compare": "test whether groups of texts differ, and show where",
    "group": "fit the tree that many groups share",
    "minimal": "find the pasts that predict alike (a minimal Markov model)",
    "trend": "find what changes over a field, such as the year, and when",
    "changes": "find the change points within one long sequence",
    "classify": "say who wrote a text, and how strong the evidence is",
    "cluster": "say which of many groups or documents are alike, as distances and a dendrogram",
    "simulate": "draw sequences from a model",
    "score": "say how well a model predicts each document (its log-loss)",
    "fill": "fill the gaps in sequences from a tree",
    "reproduce": "rerun a study from one of the papers",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message.startswith("unrecognized arguments") and re.search(r"--weight\b", message):
            raise InputError("This command cannot use weights. Leave --weight out, or use `vlmc fit`.")
        raise InputError(f"{message}. See `{self.prog} --help`.")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "open")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # model files are UTF-8 whatever the locale
    try:
        _run(words)
        sys.stdout.flush()
    except InputError as error:
        print(f"vlmc: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print(f"vlmc: {OUT_OF_MEMORY}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        _drop_output()
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        _drop_output()
        print(
            f"vlmc: The output is incomplete ({error.strerror}). Free some space, or send it elsewhere.",
            file=sys.stderr,
        )
        return 2
    return 0


def _drop_output() -> None:
    """Or Python would try to write the rest on its way out, and fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(words: list[str]) -> None:
    parser = _Parser(prog="vlmc", description="Fit, compare and simulate context-tree models.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"VLMC Explorer {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        # No abbreviations: a later option could make one ambiguous, and break a script.
        subparser = subparsers.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name == words[0]:
            command = import_module(f"vlmc_app.cli.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(run=command.run)
    arguments = parser.parse_args(words)

    from vlmc_app.cli.output import WARNED, check_outputs

    WARNED.clear()
    check_outputs(arguments)
    waiting = nullcontext() if arguments.command == "open" else showing_progress()
    with waiting, on_first_compilation(lambda message: print(message, file=sys.stderr)):
        arguments.run(arguments)
