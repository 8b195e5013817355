"""The sections of the Corpora page."""
