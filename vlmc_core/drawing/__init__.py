"""The palette, charts and tree diagrams. Nothing here knows a method's result."""
