"""Where circuits run: Aer, noise models, cloud devices, and files for any other provider."""

from lackwalk.backends.counts import decode, read_counts
from lackwalk.backends.device import Compiled, compile_for
from lackwalk.backends.export import export
from lackwalk.backends.jobs import cancel, fetch
from lackwalk.backends.record import Record
from lackwalk.backends.result import ExactResult
from lackwalk.backends.sampled import SampledResult
from lackwalk.backends.submission import Submission, prepare_job

__all__ = [
    "Compiled",
    "ExactResult",
    "Record",
    "SampledResult",
    "Submission",
    "cancel",
    "compile_for",
    "decode",
    "export",
    "fetch",
    "prepare_job",
    "read_counts",
]
