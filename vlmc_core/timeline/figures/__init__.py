"""The charts and trees of change over a field."""
