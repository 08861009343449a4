"""Petri nets of a shop: how they are built, fired and analysed."""
