"""Queueing, storing, publishing, comparing and explaining runs."""
