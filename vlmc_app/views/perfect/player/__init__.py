"""The animation of coupling from the past."""
