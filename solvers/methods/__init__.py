"""The scheduling methods of the five papers, each a solver of the catalog."""
