import pytest

import vlmc_core


@pytest.fixture(autouse=True)
def _examples_know_the_library(doctest_namespace):
    """The examples in docstrings assume `import vlmc_core as vlmc`."""
    doctest_namespace["vlmc"] = vlmc_core
