"""The figures of `perfect`."""
