import json
from pathlib import Path

from lackwalk import Search
from lackwalk.reference import success_curve

PROBLEM = "--n1 4 --n2 4 --marked-x 1 --steps 3 --ancillas 0"
IDEAL = success_curve(Search(4, 4, [1]), 3)


def submit(backend):
    return f"submit {PROBLEM} --shots 1000 --backend {backend} --record job.json --yes"


def preview(backend):
    return f"submit {PROBLEM} --backend {backend} --dry-run"


def record():
    return json.loads(Path("job.json").read_text())
