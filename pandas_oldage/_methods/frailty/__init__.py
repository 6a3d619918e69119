"""Fitting, comparing and checking laws of mortality."""
