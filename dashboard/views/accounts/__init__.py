"""Logging in, and users."""
