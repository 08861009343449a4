"""Plants, a plant's first page, and its log of changes."""
