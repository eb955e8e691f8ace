"""Brings a job record of format version 1 up to version 2."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from lackwalk.backends.cloud.task import CANCELLED, ERROR, Task


def from_version_1(data: dict[str, Any]) -> dict[str, Any]:
    """Convert a record of version 1 to version 2.

    Version 1 has no tasks: it joins their ids with semicolons, under one status.
    """
    places = list(range(len(data["steps"]) if isinstance(data.get("steps"), list) else 0))
    job_id, status = data.get("job_id"), str(data.get("status"))
    ids = job_id.split(";") if isinstance(job_id, str) else [None]
    groups = [[place] for place in places] if len(ids) > 1 else [places]
    if len(ids) != len(groups):
        raise ValueError("its task ids do not match its steps")
    # On Braket, version 1 took a task that was still being cancelled for a cancelled one. Such
    # a task can have completed since.
    doubtful = str(job_id).startswith("arn:")
    settled = data.get("counts") is not None or (status in (ERROR, CANCELLED) and not doubtful)
    tasks = [
        asdict(Task(group, task_id, status, data.get("message"), settled))
        for group, task_id in zip(groups, ids, strict=True)
    ]
    # A user's own key may have a name that version 2 gives a meaning.
    added: dict[str, Any] = {"tasks": tasks, "routing_gates": None, "location": {}}
    return {**data, **{f"{key}_v1": data[key] for key in added if key in data}, **added}
