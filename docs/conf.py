"""Builds the manual with Sphinx: run ``make docs``."""

import logging
import sys
from pathlib import Path

import lackwalk

sys.path.insert(0, str(Path(__file__).parent / "_extensions"))

# Furo's colour styles set the root logger to INFO, at which Qiskit reports every transpiler pass.
logging.getLogger("qiskit").setLevel(logging.WARNING)

project = "lackwalk"
author = project_copyright = "The lackwalk developers"
version = release = lackwalk.__version__

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "example_imports",
    "generated_parts",
    "links",
    "mathml",
]
exclude_patterns = ["_build", "**/.ipynb_checkpoints"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # It would turn the two hyphens of an option into a dash.

nb_execution_mode = "auto"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300

autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_member_order = "bysource"
napoleon_custom_sections = [("Attributes", "params_style")]

html_theme = "furo"
html_title = f"lackwalk {version}"
html_math_renderer = "mathml"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_search_scorer = str(Path(__file__).parent / "_extensions" / "guides_first.js")
copybutton_exclude = ".linenos, .gp, .go"
