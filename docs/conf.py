"""The settings of the documentation site, which `make docs` builds."""

import sys
from pathlib import Path

import pandas_oldage

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "pandas-oldage"
release = pandas_oldage.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",  # The site shows its formulas without a network.
    "sphinx_copybutton",
    "examples",
    "from_code",
]

myst_enable_extensions = ["deflist", "dollarmath"]
myst_heading_anchors = 4

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_timeout = 600
nb_execution_show_tb = True
nb_merge_streams = True

default_role = "literal"  # Docstrings put code between single backticks.
autodoc_member_order = "bysource"
napoleon_custom_sections = ["Returns"]  # Ours are prose, and not lists of types.
napoleon_use_param = False
python_maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["_site/site.css"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
