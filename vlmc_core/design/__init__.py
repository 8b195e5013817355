"""How documents are dealt into units, folds, blocks and groups."""
