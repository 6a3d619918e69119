"""Estimators whose coefficients are fitted on reference populations."""
