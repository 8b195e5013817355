"""How a setting is declared, and found again by its stored key."""
