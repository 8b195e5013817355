"""Joint trees (Galves, Garivier and Gassiat)."""
