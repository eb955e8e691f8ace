"""Choosing weights and steps, sweeping them, and redrawing the paper's figures."""

from lackwalk.study.continuous_plan import ContinuousPlan
from lackwalk.study.device_tuning import tune_for_backend
from lackwalk.study.planning import Plan, plan
from lackwalk.study.sweeps import Sweep, sweep
from lackwalk.study.unknown_marks import UnknownMarks

__all__ = ["ContinuousPlan", "Plan", "Sweep", "UnknownMarks", "plan", "sweep", "tune_for_backend"]
