"""The figures of `group`."""
