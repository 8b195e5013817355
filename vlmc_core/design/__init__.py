"""A study's design, and what follows from it: units, deals, resamples, folds, groups and counts by unit."""
