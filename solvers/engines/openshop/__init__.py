"""Open shops: dense schedules, rebuilt from a random point."""
