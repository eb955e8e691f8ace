#!/bin/sh
# Makes .venv with the given Python, or checks that the one which is there can still be used.
set -eu
python=$1
is_recent='import sys; sys.exit(sys.version_info < (3, 11))'
start_again='Delete it with "rm -rf .venv", and run make again.'

fail() {
  echo "error: $*" >&2
  exit 1
}

if [ ! -e .venv ]; then
  "$python" -c "$is_recent" 2>/dev/null ||
    fail "lackwalk needs Python 3.11 or later, and $python is not that." \
      "Name another one, as in: make demo PYTHON=python3.12"
  "$python" -m venv .venv
fi
.venv/bin/python -c '' 2>/dev/null ||
  fail ".venv is broken: its Python does not start. $start_again"
.venv/bin/python -c "$is_recent" ||
  fail ".venv was made by $(.venv/bin/python --version 2>&1), and lackwalk needs 3.11 or later." \
    "$start_again"
.venv/bin/python -c 'import pip' 2>/dev/null ||
  fail ".venv is broken: it has no pip. $start_again"
if [ -e .venv/.base ] && ! .venv/bin/lackwalk --version >/dev/null 2>&1; then
  fail ".venv is broken: lackwalk does not start in it, as happens when a clone is moved." \
    "$start_again"
fi
