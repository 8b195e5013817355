"""A context tree as a model: predict, score and simulate forward."""
