"""Machines, routings and orders to and from spreadsheets. The doors are `importing` and `exports`."""
