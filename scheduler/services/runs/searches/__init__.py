"""What a worker's child process computes: plans, moves, quotes and advice. None of it imports Django."""
