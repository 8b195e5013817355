"""Leaf scores, pruning and assembly, which the methods share."""
