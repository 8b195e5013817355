"""A study's design, and what follows from it: units, permutations, resamples, folds and groups."""
