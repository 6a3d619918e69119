"""How many of the deaths are registered, and the counts corrected for those that are not."""
