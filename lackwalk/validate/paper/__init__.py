"""Each claim of Rhodes and Wong (arXiv:1905.05887), set against the exact classical reference."""

from lackwalk.validate.paper import both_sets, one_set, operators
from lackwalk.validate.paper.claims import PaperReport


def validate_paper() -> PaperReport:
    """Compute the evidence for every claim. No circuit runs."""
    return PaperReport([*operators.claims(), *one_set.claims(), *both_sets.claims()])
