"""Permutation tests, bootstraps and cross-validation."""
