"""Minimal Markov models (García and González-López)."""
