"""Reading a plant for a run. Nothing here writes."""
