"""The figures of a clustering."""
