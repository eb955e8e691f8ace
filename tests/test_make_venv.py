"""The check of ``.venv`` that each target of the Makefile starts with."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / "scripts" / "make-venv.sh"
OLD_PYTHON = 'case "$*" in --version) echo Python 3.9.2;; *version_info*) exit 1;; esac'

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows does without make")


def program(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"#!/bin/sh\n{text}\n")
    Path(path).chmod(0o755)


def check(python=sys.executable):
    return subprocess.run(["sh", SCRIPT, python], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("python", "lackwalk", "cause"),
    [
        ("exit 127", "", "does not start"),
        (OLD_PYTHON, "", "Python 3.9.2"),
        ('case "$*" in *pip*) exit 1;; esac', "", "no pip"),
        ("", "exit 1", "moved"),
        ("", "", None),
    ],
)
def test_an_unusable_environment_is_named_and_left_alone(python, lackwalk, cause):
    program(".venv/bin/python", python)
    program(".venv/bin/lackwalk", lackwalk)
    Path(".venv/.base").touch()
    done = check()
    assert done.returncode == bool(cause) and Path(".venv/bin/python").exists()
    assert not cause or (cause in done.stderr and "rm -rf .venv" in done.stderr)


def test_an_old_python_makes_no_environment():
    program("old", OLD_PYTHON)
    assert "PYTHON=python3.12" in check("./old").stderr and not Path(".venv").exists()
