"""The strength of evidence in attribution, beside three other methods."""
