"""Pure functions from counts to fitted models."""
