"""A Snakemake executor plugin: the local one, but it hands jobs straight to the warm workers.

Starting a job's script only to pass the job on would cost more than many jobs' work.
"""

import json
import socket
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake.exceptions import SpawnedJobError
from snakemake.executors import local

common_settings = local.common_settings


class Executor(local.Executor):
    """Snakemake makes it, so the launcher hands it the workers' socket through the class."""

    address: str

    def __post_init__(self) -> None:
        super().__post_init__()
        self._connections: list[socket.socket] = []

    def run_single_job(self, job: Any) -> Future[None]:
        """A rule that is no step of ours runs as usual, and so does any once the workers are gone."""
        connection = socket.socket(socket.AF_UNIX)
        if job.params.get("order") is None or connection.connect_ex(self.address):
            connection.close()
            return super().run_single_job(job)
        self._connections.append(connection)
        self.workflow.async_run(job.prepare())
        request = [str(Path.cwd()), [job.params.order, job.wildcards.get("shard"), str(job.log[0])]]
        return self.pool.submit(_see_through, connection, json.dumps(request))

    def cancel(self) -> None:
        """A worker ends when its connection does."""
        for connection in self._connections:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        super().cancel()


def _see_through(connection: socket.socket, request: str) -> None:
    """The cause of a failure is in the job's log."""
    with connection, connection.makefile("rb") as replies, suppress(OSError):
        connection.sendall(request.encode() + b"\n")
        if replies.readline() == b"0\n":
            return
    raise SpawnedJobError
