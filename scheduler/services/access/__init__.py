"""Users, API tokens, and requests that are repeated."""
