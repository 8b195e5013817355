"""Saved projects: corpora, settings and models in one file."""
