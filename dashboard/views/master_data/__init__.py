"""Calendars, machines and job types, and their dated exceptions."""
