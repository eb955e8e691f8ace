"""Each claim of Rhodes and Wong (arXiv:1905.05887), set against the exact classical reference."""

from lackwalk.validate.paper.checking import PaperReport, check
from lackwalk.validate.paper.claims import CLAIMS


def validate_paper() -> PaperReport:
    """Compute the evidence for every claim of the paper. No circuit runs.

    Returns:
        A report with ``passed``, ``to_dict()`` and ``claims``. Each claim has a ``topic``, what the
        paper ``says``, what we ``computed``, and a ``verdict``.

    Example:
        >>> claim = validate_paper().claims[1]
        >>> claim.says, claim.verdict
        ('U is the printed matrix', 'holds')
    """
    return PaperReport([check(row) for row in CLAIMS])
