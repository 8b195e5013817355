"""Documents, their readers and encoders, and the corpus that they make."""
