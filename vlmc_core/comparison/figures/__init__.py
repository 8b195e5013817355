"""The figures of `comparison`."""
