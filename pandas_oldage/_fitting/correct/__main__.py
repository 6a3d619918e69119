"""`python -m pandas_oldage._fitting.correct PANEL WORLD MATRICES` refits the networks."""

import argparse
from pathlib import Path

import pandas as pd

from .populations import Panel
from .rebuild import read_matrices, rebuild

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Refit the networks of correct.")
    parser.add_argument("panel", help="country, year, sex, age, deaths and exposure of the HMD")
    parser.add_argument("world", help="the same columns, projected at the UN's rates")
    parser.add_argument("matrices", type=Path, help="the folder of matrices of misstatement")
    paths = parser.parse_args()
    panel = Panel.of(pd.read_csv(paths.panel), pd.read_csv(paths.world))
    rebuild(panel, read_matrices(paths.matrices))
