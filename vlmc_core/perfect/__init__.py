"""Perfect simulation (Gallo; Propp and Wilson)."""
