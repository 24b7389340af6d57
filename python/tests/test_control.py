import signal
import subprocess
import sys
import threading
import types
from pathlib import Path

import pytest

import nearpoints

ENDLESS = {"height": 10**36, "threads": 1}


class EnoughError(Exception):
    pass


def test_iteration_is_lazy_and_lets_go_of_its_folder(tmp_path):
    for _ in range(2):
        results = nearpoints.hall.iterate(**ENDLESS, run_dir=tmp_path)
        assert next(results).merit >= 1
        results.close()


def test_a_reader_may_stop_while_the_workers_wait_for_it():
    results = nearpoints.points.iterate("x + y + z", height=10**9)
    assert len({next(results).point for _ in range(30_000)}) == 30_000
    results.close()


def test_other_threads_run_meanwhile_and_a_callback_can_end_the_search():
    reported, answered = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: reported.wait() and answered.set())
    thread.start()

    def watch(progress):
        reported.set()
        if answered.is_set() and progress.found > 5 and progress.share is not None:
            raise EnoughError

    with pytest.raises(EnoughError):
        nearpoints.hall(**ENDLESS, progress=watch)
    thread.join()


def test_ctrl_c_raises_keyboard_interrupt():
    # A background job inherits an ignored SIGINT, so the script restores Python's usual handler.
    script = (
        "import nearpoints, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "nearpoints.hall(height=10**36, progress=lambda _: print(flush=True))"
    )
    child = subprocess.Popen([sys.executable, "-c", script], stdout=-1, stderr=-1, text=True)
    try:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
    finally:
        child.kill()


def test_the_command_stops_on_ctrl_c_and_names_itself_to_slurm(tmp_path):
    program = str(Path(sys.executable).with_name("nearpoints"))
    words = ["hall", "--height", "1e36"]
    child = subprocess.Popen([program, *words, "--stream"], stdout=-1, stderr=-1, text=True)
    child.stdout.readline()
    child.send_signal(signal.SIGINT)
    message = child.communicate(timeout=60)[1]
    assert (child.returncode, message[:23]) == (3, "incomplete: interrupted")
    slurm = ["slurm", "--shards", "2", "--run-dir", tmp_path, "--", *words]
    subprocess.run([sys.executable, "-m", "nearpoints", *slurm], check=True, capture_output=True)
    assert any(program in path.read_text() for path in tmp_path.rglob("*") if path.is_file())


def test_a_notebook_shows_a_bar(monkeypatch):
    import IPython.display

    shown = []

    def update(bundle, raw):
        shown.append(bundle["text/html"])
        if "value=" in shown[-1]:
            raise EnoughError

    handle = types.SimpleNamespace(update=update)
    monkeypatch.setattr(IPython, "get_ipython", lambda: types.SimpleNamespace(kernel=None))
    monkeypatch.setattr(IPython.display, "display", lambda *_, **__: handle)
    with pytest.raises(EnoughError):
        nearpoints.hall(**ENDLESS)
    assert shown[-2].startswith("<progress") and shown[-1] == ""


def test_an_estimate_does_not_run_the_search():
    assert nearpoints.hall.estimate(**ENDLESS) > 100
