"""Group trees (Belloni and Oliveira), with dynamic choice and dynamic programming."""
