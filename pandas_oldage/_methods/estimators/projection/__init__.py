"""Estimators that reconstruct the age structure of the open group."""
