"""The figures of `single`."""
