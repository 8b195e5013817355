"""The overview: how much of the variation between texts each field explains, at each level."""
