"""Life tables from an open age, an estimator and a curve that the user chooses."""
