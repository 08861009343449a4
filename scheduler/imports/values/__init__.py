"""What one cell says. A reader returns a value or a `Depends`, or raises ValueError with a message for the user."""
