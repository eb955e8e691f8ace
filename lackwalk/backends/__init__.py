"""Where circuits run: Aer, noise models, cloud devices, and files for any other provider."""

from lackwalk.backends.counts import decode, read_counts
from lackwalk.backends.device import Compiled, compile_for
from lackwalk.backends.export import export
from lackwalk.backends.jobs import Submission, cancel, fetch, prepare_job
from lackwalk.backends.record import Record
from lackwalk.backends.result import ExactResult, SampledResult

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
