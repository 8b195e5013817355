"""The figures of `lessons`."""
