#!/usr/bin/env bash
# Installs lackwalk with no extras, from a wheel and from this repository's git URL, and uses it.
set -euo pipefail
python=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
checkout=$(git rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m build --outdir "$scratch/dist" "$checkout" >/dev/null
cd "$scratch"
for source in "$scratch"/dist/*.whl "git+file://$checkout"; do
  echo "Installing $source"
  rm -rf env out
  "$python" -m venv env
  env/bin/python -m pip install -q "$source"
  env/bin/lackwalk run --n1 1000 --n2 800 --marked-x 5,321,870 | grep "circuit 0.996115"
  env/bin/lackwalk validate | tail -n 1
  env/bin/lackwalk figures -o out
  env/bin/lackwalk explain -o out/lesson.html
done
