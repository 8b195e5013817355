"""What is known about documents: tables of it, the kinds of its values, and edits."""
