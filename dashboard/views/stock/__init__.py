"""Items, deliveries, and what must be bought."""
