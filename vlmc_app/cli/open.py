"""`vlmc open`, which is also what `vlmc` alone does."""

import socket
from argparse import ArgumentParser, Namespace
from pathlib import Path

import vlmc_app
from vlmc_app.cli.corpus_options import add_corpus_options, read_corpora
from vlmc_core.errors import InputError, whole_number
from vlmc_core.storage.loading import PROJECT_ENDING, load


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="a file or a folder for each corpus, or a project")
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    add_corpus_options(parser)


def app_file() -> Path:
    """In a checkout, the live file; in an install, the copy that the wheel holds."""
    package = Path(vlmc_app.__file__).parent
    packaged = package / "_site" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


def run(arguments: Namespace) -> None:
    projects = [path for path in arguments.paths if path.lower().endswith(PROJECT_ENDING)]
    if len(projects) > 1:
        raise InputError(f"{projects[1]}: only one project can be open at a time. Leave the others out.")
    project = load(projects[0]) if projects else None
    paths = [path for path in arguments.paths if path not in projects]
    corpora = read_corpora(paths, arguments) if paths else []
    options = [f"--server.address={arguments.host}", f"--server.headless={arguments.no_browser}"]
    if arguments.port is not None:
        _check_free(arguments.host, whole_number("port", arguments.port, 1, 65_535))
        options.append(f"--server.port={arguments.port}")

    from streamlit.web.cli import main as streamlit

    from vlmc_app.state.projects import restore
    from vlmc_app.state.visitors import FIRST_VIEW

    if project is not None:
        restore(FIRST_VIEW, project)
    if corpora:
        FIRST_VIEW.focus([FIRST_VIEW.add(corpus) for corpus in corpora])
    streamlit(["run", str(app_file()), *options], prog_name="streamlit")


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError:
        raise InputError(f"Port {port} on {host} is in use or not allowed. Choose another with --port.") from None
