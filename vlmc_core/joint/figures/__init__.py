"""The figures of `joint`."""
