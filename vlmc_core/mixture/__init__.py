"""A model that averages over depths, with its smoothing learned on held-out text."""
