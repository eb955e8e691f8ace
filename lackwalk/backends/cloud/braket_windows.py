"""When a Braket device runs. Outside its *execution windows* a task waits in the queue."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"everyday": _DAYS, "weekdays": _DAYS[:5], "weekend": _DAYS[5:], "weekends": _DAYS[5:]}
_SEAM = timedelta(minutes=1)  # A window ends at 23:59:59, and the next begins at midnight.


def next_run(windows: Sequence[Any], now: datetime) -> str | None:
    """Return the stretch that is open now or opens next. None if the device gives none, or never
    stops.
    """
    spans = sorted(span for span in _spans(windows, now) if span[1] + _SEAM > now)
    if not spans:
        return None
    start, end = spans[0]
    for later_start, later_end in spans:
        if later_start <= end + _SEAM:
            end = max(end, later_end)
    if end - now > timedelta(days=7) and start <= now:
        return None
    return f"{'now' if start <= now else f'from {_shown(start)}'}, until {_shown(end)}"


def _spans(windows: Sequence[Any], now: datetime) -> Iterator[tuple[datetime, datetime]]:
    for day in (now.date() + timedelta(days=ahead) for ahead in range(-1, 9)):
        for window in windows:
            days = getattr(window.executionDay, "value", window.executionDay).lower()
            if _DAYS[day.weekday()] in _GROUPS.get(days, [days]):
                hours = window.windowStartHour, window.windowEndHour
                start, end = (datetime.combine(day, hour, UTC) for hour in hours)
                yield start, end + timedelta(days=end < start)


def _shown(time: datetime) -> str:
    return f"{_DAYS[time.weekday()].title()} {time:%Y-%m-%d %H:%M} UTC"
