"""The settings of each page, in a file named as the page is. Each key starts with that name, and never changes."""
