"""What the server holds for its visitors."""
