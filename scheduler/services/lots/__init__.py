"""Where each piece of an order is: complete, lost, in a lot under way, or yet to begin. Nothing here writes."""
