"""The symbols that take no place in a line, by encoder."""

from vlmc_core.encoding.options import ENCODERS

UNPLACED = {name: encoder.boundary for name, encoder in ENCODERS.items()}
