"""Shows how far a search has come."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

# A search that is over sooner shows nothing.
DELAY_SECONDS = 0.5
INTERVAL_SECONDS = 0.2


@dataclass(frozen=True)
class Progress:
    """The results so far; and if they are known, the share that is done and the seconds left."""

    found: int
    share: float | None
    seconds_left: float | None

    def __str__(self) -> str:
        done = "working" if self.share is None else f"{self.share:.0%}"
        left = "" if self.seconds_left is None else f", {self.seconds_left:.0f} s left"
        return f"{done}{left}, {self.found} found"


def _notebook_display() -> Any:
    """IPython's `display`, if this runs in a kernel."""
    ipython: Any = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    return sys.modules["IPython.display"].display if hasattr(shell, "kernel") else None


class Meter:
    """Passes progress to a callback, a notebook or stderr, a few times a second."""

    def __init__(self, wanted: bool | Callable[[Progress], object] | None) -> None:
        self._callback = wanted if callable(wanted) else None
        self._display = _notebook_display() if wanted in (None, True) else None
        self._prints = wanted is True and not self._display
        self._next = time.monotonic() + (0 if self._callback else DELAY_SECONDS)
        self._shown: Any = None

    def update(self, progress: Progress) -> None:
        if time.monotonic() < self._next:
            return
        self._next = time.monotonic() + INTERVAL_SECONDS
        if self._callback:
            self._callback(progress)
        elif self._display:
            value = "" if progress.share is None else f' value="{progress.share:.4f}"'
            bundle = {
                "text/html": f"<progress{value}></progress> {progress}",
                "text/plain": str(progress),
            }
            if self._shown is None:
                self._shown = self._display(bundle, raw=True, display_id=True)
            else:
                self._shown.update(bundle, raw=True)
        elif self._prints:
            self._shown = True
            print(f"\r{progress!s:<50}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._shown and self._prints:
            print(f"\r{'':<50}\r", end="", file=sys.stderr, flush=True)
        elif self._shown:
            self._shown.update({"text/html": "", "text/plain": ""}, raw=True)
