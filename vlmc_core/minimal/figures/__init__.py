"""The figures of `minimal`."""
