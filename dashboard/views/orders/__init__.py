"""Orders and their own routes."""
