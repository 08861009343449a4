"""Plants, calendars, machines, job types and orders."""
