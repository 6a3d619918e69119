"""Readers for the large databases, whose layouts are known."""
