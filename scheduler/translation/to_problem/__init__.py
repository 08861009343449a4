"""From a plant, as it stands at one instant, to a problem."""
