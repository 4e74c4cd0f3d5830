"""Warm workers for a local run. Importing pandas and SciPy takes longer than most jobs' work.

One process imports them while Snakemake starts, and forks for each job that the executor sends it.
"""

import gc
import json
import os
import select
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NoReturn

# In the order of need. They are loaded while no job is waiting.
_MODULES = (
    *("screening.gauges", "jobs.job", "tables.writing", "fitting.selection", "diagnostics.gauge_checks"),
    *("peakfq.fit", "floods.estimates", "risk.risk_tables", "regional.region", "report.html.page"),
    "report.figures.sets",
)
_FIGURE_FORMATS = ("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf")
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def _end_with(connection: socket.socket) -> None:
    """A job that Snakemake cancels hangs up."""
    with suppress(OSError):
        connection.recv(1)
    os._exit(1)


def _work(connection: socket.socket) -> NoReturn:
    try:
        from floodshift.jobs.job import run_order

        folder, job = json.loads(connection.makefile("rb").readline())
        os.chdir(folder)
        gc.freeze()
        gc.enable()
        threading.Thread(target=_end_with, args=[connection], daemon=True).start()
        connection.sendall(json.dumps(run_order(*job)).encode() + b"\n")
    finally:
        os._exit(0)


def _serve(listener: socket.socket, lifeline: int) -> NoReturn:
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the launcher gets it, and hangs up
        gc.disable()  # importing makes no garbage, and sweeping for it takes a fifth of the time
        os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))  # as Snakemake sets them for a job
        waiting = [*(f"floodshift.{name}" for name in _MODULES), *_FIGURE_FORMATS]
        import_module("pandas")
        while lifeline not in (
            ready := select.select([listener.fileno(), lifeline], [], [], 0 if waiting else None)[0]
        ):
            if not ready:
                import_module(waiting.pop(0))
                continue
            with listener.accept()[0] as connection:
                if os.fork() == 0:
                    listener.close()
                    _work(connection)
            with suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass
    finally:
        os._exit(0)


@contextmanager
def warm_workers() -> Iterator[str | None]:
    """The address of their socket. Only Linux forks safely; elsewhere there is none, and each job imports afresh."""
    with TemporaryDirectory(prefix="floodshift-") as private, socket.socket(socket.AF_UNIX) as listener:
        address = str(Path(private, "jobs"))
        if sys.platform != "linux" or len(address.encode()) > 100:
            yield None
            return
        listener.bind(address)
        listener.listen(128)
        lifeline, held = os.pipe()  # it closes when this process ends, however it ends
        if (server := os.fork()) == 0:
            os.close(held)
            _serve(listener, lifeline)
        listener.close()
        os.close(lifeline)
        try:
            yield address
        finally:
            os.close(held)
            os.kill(server, signal.SIGKILL)
            os.waitpid(server, 0)
