"""Marks for the tests of the simulators that some platforms have no wheel for."""

import pytest

from lackwalk.plumbing.extras import is_installed

needs_qulacs = pytest.mark.skipif(
    not is_installed("qulacs"), reason="Qulacs is not installed; it has no wheel for Python 3.14"
)
needs_qsim = pytest.mark.skipif(
    not is_installed("qsimcirq"),
    reason="qsim is not installed; it has no wheel for Linux on ARM, or for some Macs",
)
QULACS = pytest.param("qulacs", marks=needs_qulacs)
