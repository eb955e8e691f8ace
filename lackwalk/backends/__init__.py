"""Where circuits run: Aer, noise models, cloud devices, and files for any other provider."""

from lackwalk.backends.cloud.jobs import cancel, fetch
from lackwalk.backends.cloud.record import Record
from lackwalk.backends.cloud.submission import Submission, prepare_job
from lackwalk.backends.devices.compiled import Compiled
from lackwalk.backends.devices.compiling import compile_for
from lackwalk.exchange.counts import decode, decode_export
from lackwalk.exchange.counts_file import read_counts
from lackwalk.exchange.export import export
from lackwalk.results.detection import Detection
from lackwalk.results.result import Result
from lackwalk.results.scan import Scan

ExactResult = SampledResult = Result

__all__ = [
    "Compiled",
    "Detection",
    "ExactResult",
    "Record",
    "SampledResult",
    "Scan",
    "Submission",
    "cancel",
    "compile_for",
    "decode",
    "decode_export",
    "export",
    "fetch",
    "prepare_job",
    "read_counts",
]
