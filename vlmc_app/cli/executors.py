"""Where a command's independent pieces of work run. The results are the same everywhere."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager

from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_WORKERS

_CONNECT_SECONDS = 5


def add_executor_options(parser: ArgumentParser) -> None:
    where = parser.add_argument_group("running in parallel").add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="share the work among N threads")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")


@contextmanager
def executor_of(arguments: Namespace) -> Iterator[Executor | None]:
    if arguments.scheduler is not None:
        with _cluster(arguments.scheduler) as executor:
            yield executor
    elif arguments.workers is not None:
        with ThreadPoolExecutor(whole_number("number of workers", arguments.workers, 1, MAX_WORKERS)) as pool:
            yield pool
    else:
        yield None


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install the extra: pip install ".[dask]" in the project.') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address!r}. Start one with `dask scheduler`, and give its address."
        ) from None
    with client:
        if not client.nthreads():
            raise InputError(f"The scheduler at {address} has no workers. Start some with `dask worker {address}`.")
        # Not pure: Dask would hash each task's arrays to find repeats, and there are none.
        yield client.get_executor(pure=False)
