"""The concordance: where contexts occur in the texts."""
