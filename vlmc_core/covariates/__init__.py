"""Context trees whose laws also depend on recent values of other columns (Zanin Zambom, Kim and Garcia 2022)."""
