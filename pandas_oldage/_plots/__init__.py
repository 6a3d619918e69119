"""Plots. Importing this does not import matplotlib."""

from .plots import Plots

__all__ = ["Plots"]
