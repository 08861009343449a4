"""Telling other systems about events."""
