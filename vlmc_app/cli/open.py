"""`vlmc open`, which is also what `vlmc` alone does."""

import getpass
import ipaddress
import socket
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

import vlmc_app
from vlmc_app.cli.corpus_options import add_corpus_options, read_corpora
from vlmc_app.cli.output import warn
from vlmc_app.state.autosave.folders import data_folder, workspaces_in
from vlmc_app.state.autosave.store import Store
from vlmc_app.state.serving import SERVING
from vlmc_core.errors import InputError, whole_number
from vlmc_core.escape import for_shell, printable
from vlmc_core.notices import Notice
from vlmc_core.reading.grouping import as_one_corpus
from vlmc_core.storage.project import PROJECT_ENDING, Project, load

_QUIET = ("--logger.hideWelcomeMessage=true", "--logger.level=warning")  # no advertisements, and no routine logs
_UNGUARDED = Notice(
    "no_passcode",
    "There is no passcode, so anyone who can reach this computer can use the app, and read what it opens with. "
    "To require one, add --ask-passcode or set VLMC_PASSCODE.",
    "serious",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files or folders that form one corpus, a project, or work that was kept on disk",
    )
    parser.add_argument("--port", type=int, help="the port to listen on (default: the first free one from 8501)")
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--ask-passcode",
        action="store_true",
        help="ask now for a passcode that visitors must give (or set VLMC_PASSCODE)",
    )
    parser.add_argument("--no-keep", action="store_true", help="keep no work on disk, and open none that was kept")
    parser.add_argument("--list-kept", action="store_true", help="list the work that is kept on disk, and stop")
    add_corpus_options(parser)


def app_file() -> Path:
    """In a checkout, the live file; in an install, the copy that the wheel holds."""
    package = Path(vlmc_app.__file__).parent
    packaged = package / "_site" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


def run(arguments: Namespace) -> None:
    if arguments.list_kept:
        return _list_kept()
    projects = [path for path in arguments.paths if path.lower().endswith(PROJECT_ENDING) or Store(Path(path)).exists()]
    if len(projects) > 1:
        raise InputError(f"{projects[1]}: only one project can be open at a time. Leave the others out.")
    project = _project(projects[0]) if projects else None
    paths = [path for path in arguments.paths if path not in projects]
    corpora = read_corpora(paths, arguments) if paths else []
    options = [f"--server.address={arguments.host}", f"--server.headless={arguments.no_browser}", *_QUIET]
    if arguments.port is not None:
        _check_free(arguments.host, whole_number("port", arguments.port, 1, 65_535))
        options.append(f"--server.port={arguments.port}")
    SERVING.keep = not arguments.no_keep
    if arguments.ask_passcode:
        SERVING.passcode = _ask_passcode()
    if not SERVING.passcode and not _is_loopback(arguments.host):
        warn([_UNGUARDED])
    stay_offline()
    _use_own_greeting(arguments.host, opens_browser=not arguments.no_browser)

    from click import Abort
    from streamlit.web.cli import main as streamlit

    from vlmc_app.state.levels import start_new
    from vlmc_app.state.migrations.projects import released_first_view
    from vlmc_app.state.projects import restore
    from vlmc_app.state.visitors import AUTOSAVER, FIRST_VIEW

    AUTOSAVER.released = released_first_view(project, corpora) if project is None or project.format == 1 else None
    AUTOSAVER.given_folder = Path(projects[0]).resolve() if projects and Path(projects[0]).is_dir() else None
    if project is not None:
        restore(FIRST_VIEW, project)
    if corpora:
        FIRST_VIEW.focus([name := FIRST_VIEW.add(as_one_corpus(corpora))])
        start_new(FIRST_VIEW, name)
    with suppress(Abort):  # Ctrl+C
        streamlit(["run", str(app_file()), *options], prog_name="streamlit", standalone_mode=False)


def stay_offline() -> None:
    """Streamlit finds this computer's addresses through outside hosts, and has no option to stop that."""
    from streamlit import net_util

    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=socket.gethostname)


def _use_own_greeting(host: str, *, opens_browser: bool) -> None:
    """Streamlit greets once it listens on a free port. It opens no browser for an app that has middleware."""
    from streamlit import cli_util, config
    from streamlit.web import bootstrap

    def greet(is_running_hello: bool) -> None:
        port, serves_all = config.get_option("server.port"), host in ("0.0.0.0", "::")
        name = "localhost" if serves_all else f"[{host}]" if ":" in host else host
        print(f"VLMC Explorer is running at http://{name}:{port}")
        if serves_all:
            print(f"Other computers can reach it at http://{socket.gethostname()}:{port}")
        print(f"Your work is kept in {data_folder()}" if SERVING.keep else "No work is kept on disk.")
        print("To stop the app, press Ctrl+C.", flush=True)
        if opens_browser:
            cli_util.open_browser(f"http://{name}:{port}")

    # The second would rewrite Streamlit's files for coding agents in the user's home folder.
    vars(bootstrap).update(_print_url=greet, _update_global_skills_in_background=lambda: None)


def _project(path: str) -> Project:
    if not Store(Path(path)).exists():
        return load(path)
    found = Store(Path(path)).read()
    warn([Notice("damaged_kept_work", f"{path}: {found.damage}", "serious")] if found.damage else [])
    return found.project


def _list_kept() -> None:
    folders = workspaces_in(data_folder())
    for kept in (Store(folder).summary() for folder in folders):
        print(printable(f"{kept.when}  {kept.contents}"), f"    vlmc open {for_shell(str(kept.folder))}", sep="\n")
    if not folders:
        print(f"No work is kept in {data_folder()}.")


def _ask_passcode() -> str:
    try:
        passcode = getpass.getpass("Passcode for visitors (it is not shown): ").strip()
    except EOFError:
        passcode = ""
    if not passcode:
        raise InputError("No passcode was typed. Type one, or set VLMC_PASSCODE and leave out --ask-passcode.")
    return passcode


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError:
        raise InputError(f"Port {port} on {host} is in use or not allowed. Choose another with --port.") from None
