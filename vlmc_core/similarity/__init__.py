"""Which of many corpora are alike: distances, their dendrogram, and what sets a branch apart."""
