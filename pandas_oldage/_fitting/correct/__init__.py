"""Fitting the networks of `correct` on real populations with simulated faults."""
