"""Pure functions between a plant in real time and a problem in ticks. Nothing here reads or writes the database."""
