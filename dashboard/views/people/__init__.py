"""People by their skills, and each one's day."""
