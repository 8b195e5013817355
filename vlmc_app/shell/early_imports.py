"""The libraries that must be whole before the first visitor's thread starts."""

from importlib import import_module

# Plotly takes these from sys.modules without waiting for their import to end. A chart would then fail while another
# visitor's page, or a job, was importing one.
_PEEKED_AT = ("numpy", "pandas", "pyarrow", "PIL.Image")


def import_early() -> None:
    for name in _PEEKED_AT:
        import_module(name)
