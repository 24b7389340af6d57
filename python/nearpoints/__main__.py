"""The `nearpoints` command."""

import os
import shutil
import signal
import sys
import sysconfig

from . import _native


def main() -> int:
    # The command has handlers of its own, and Python's would raise after they have run.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Scripts for Slurm need a program to start, which `python -m nearpoints` is not.
    program = sys.argv[0]
    if program.endswith("__main__.py"):
        program = shutil.which("nearpoints", path=sysconfig.get_path("scripts")) or program
    return _native.main([os.path.abspath(program), *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
