"""What every solver is given and declares: the catalog, options, features and the best schedule so far."""
