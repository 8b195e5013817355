"""Documents, and the corpus that they make once they are encoded."""
