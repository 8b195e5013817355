"""Opening what earlier releases stored: projects, kept work and links."""
