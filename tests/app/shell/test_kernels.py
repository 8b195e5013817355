"""The work that compiles the kernels after an install."""

from vlmc_app.shell.kernels import compile_kernels
from vlmc_app.state.worker import in_worker


def test_every_step_of_compiling_runs_in_a_worker():
    done = []
    in_worker(compile_kernels, progress=done.append)
    assert done[-1] == 1
