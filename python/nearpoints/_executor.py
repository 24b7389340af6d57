"""Spreads the shards of a search over an executor.

A worker runs its shard in a folder of its own and returns the journal, so no file system need be
shared. The journals are then merged like any run folder, which proves the coverage.
"""

from __future__ import annotations

import os
import tempfile
import uuid
from collections import Counter
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from pathlib import Path
from typing import Any

from . import _native
from ._progress import Meter, Progress
from ._results import IncompleteError, Results
from ._run import POLL_SECONDS, Problem, drain, merge

ATTEMPTS = 3

# The runs that were given up. Shards that run on threads of this process see them.
_abandoned: set[str] = set()


def _journal_name(index: int, count: int) -> str:
    return f"shard-{index}-of-{count}.journal"


def run_shard(
    problem: Problem, words: list[str], index: int, count: int, token: str
) -> tuple[bytes, int]:
    """The journal of one shard, and its number of results."""

    def check(_: Progress) -> None:
        if token in _abandoned:
            raise CancelledError

    with tempfile.TemporaryDirectory() as folder:
        own = problem.words(*words, "--stream", f"--shard={index}/{count}", f"--run-dir={folder}")
        found = 0
        try:
            for _ in drain(_native.start(own, problem.lines, False), check):
                found += 1
        except IncompleteError:
            # The journal says what is undecided or missing, and the merge reports it.
            pass
        return (Path(folder) / _journal_name(index, count)).read_bytes(), found


def _store(folder: Path, name: str, journal: bytes) -> None:
    draft = folder / f"{name}.draft"
    draft.write_bytes(journal)
    os.replace(draft, folder / name)


def spread(
    problem: Problem, words: list[str], executor: Any, count: int, folder: Path, meter: Meter
) -> Results:
    """Runs the shards that `folder` lacks, and merges it. A shard that fails is tried again."""
    heading, unfinished = _native.unfinished(
        problem.words(*words, f"--shard=1/{count}"), problem.lines, folder, count
    )
    folder.mkdir(parents=True, exist_ok=True)
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    token, attempts = uuid.uuid4().hex, Counter[int]()
    pending: dict[Future[tuple[bytes, int]], int] = {}
    failure: BaseException | None = None
    waiting, left, found = list(unfinished), len(unfinished), 0
    try:
        while waiting or pending:
            for index in waiting:
                attempts[index] += 1
                try:
                    pending[executor.submit(run_shard, problem, words, index, count, token)] = index
                except RuntimeError as error:  # The executor is broken or shut down.
                    failure = failure or error
            waiting = []
            for future in wait(pending, POLL_SECONDS, FIRST_COMPLETED).done:
                index = pending.pop(future)
                try:
                    journal, more = future.result()
                except ValueError:
                    raise
                except Exception as error:
                    failure = error
                    waiting += [index] if attempts[index] < ATTEMPTS else []
                else:
                    _store(folder, _journal_name(index, count), journal)
                    left, found = left - 1, found + more
            meter.update(Progress(found, 1 - left / count, None))
    finally:
        if pending:
            _abandoned.add(token)
        for future in pending:
            future.cancel()
        meter.close()
    if not any(folder.glob("*.journal")):
        if unfinished:
            raise IncompleteError(f"no shard was finished: {failure!r}") from failure
        return Results([], *heading)
    try:
        return Results(merge(folder), *heading)
    except IncompleteError as error:
        raise error from failure
