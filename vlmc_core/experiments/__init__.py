"""The papers' sources and simulation studies."""
