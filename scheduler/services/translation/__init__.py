"""From a plant to a problem in ticks, and from a result back to real instants."""
