"""Circuits against the reference, and the reference against the paper."""

from lackwalk.validate.checks import Check, Report
from lackwalk.validate.circuits import validate, validate_examples, validate_walk
from lackwalk.validate.homework import Marks, check_files
from lackwalk.validate.learner import check_block
from lackwalk.validate.paper import validate_paper

__all__ = [
    "Check",
    "Marks",
    "Report",
    "check_block",
    "check_files",
    "validate",
    "validate_examples",
    "validate_paper",
    "validate_walk",
]
