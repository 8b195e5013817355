"""The figures of an attribution."""
