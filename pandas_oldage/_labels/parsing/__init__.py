"""The meaning of column names, and of labels for age, year and sex."""
