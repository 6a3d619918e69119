"""Simulating, measuring and detecting age misreporting."""
