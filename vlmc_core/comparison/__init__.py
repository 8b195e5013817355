"""Whether corpora differ, where, and by how much."""
