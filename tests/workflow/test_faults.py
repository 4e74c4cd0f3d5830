"""Each fault ends in a clear message, and the next run gives the tables of an undisturbed one."""

import os
import resource
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from tests.workflow.runs import COMMAND, floodshift, small_study, table_bytes, write_config

pytestmark = pytest.mark.workflow

STAGES = ["screen_gauges", "average_rasters", "fit_models", "estimate_floods", "write_tables", "build_report"]


@contextmanager
def run_up_to(config, stage):
    """Yield the running command and the process of its first job of that stage, frozen."""
    run = subprocess.Popen(
        [*COMMAND, "run", str(config), "--cores", "1", *(["--until", stage] * (stage == "write_tables"))],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # A test run started in the background would pass on that it ignores Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        job, deadline = None, time.monotonic() + 300
        while job is None:
            assert run.poll() is None, run.stdout.read()
            assert time.monotonic() < deadline
            for child in psutil.Process(run.pid).children(recursive=True):
                with suppress(psutil.Error):
                    # A job has started once it has written to its log, which is a moment after opening it.
                    written = (file.path for file in child.open_files() if file.position)
                    if any(stage in path and path.endswith(".log") for path in written):
                        child.suspend()
                        job = child
            time.sleep(0.005)
        yield run, job
    finally:
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        run.communicate()


def test_a_run_killed_at_each_stage_goes_on(tmp_path, undisturbed_tables):
    config = small_study(tmp_path)
    for stage in STAGES:
        with run_up_to(config, stage) as (run, job):
            if stage == "screen_gauges":
                assert "Another run is writing" in floodshift("run", config, expect=1).stderr
            elif stage == "fit_models":
                job.kill()  # as the kernel does when memory runs out
                assert "`fit models` was killed" in run.stdout.read()
                assert run.wait() == 1
            elif stage == "estimate_floods":
                os.killpg(run.pid, signal.SIGINT)
                assert run.wait(timeout=120) == 130  # without waiting for the job
                job.resume()
                said = run.stdout.read()
                assert "Interrupted" in said
                assert "Traceback" not in said
    floodshift("run", config)
    assert table_bytes(tmp_path / "results") == undisturbed_tables


def test_a_corrupt_raster_and_a_full_disk(tmp_path, undisturbed_tables):
    config, raster = small_study(tmp_path), tmp_path / "data" / "housing_1980.tif"
    whole = raster.read_bytes()
    raster.write_bytes(whole[: len(whole) // 2])
    assert "housing_1980.tif" in floodshift("run", config, expect=1).stderr
    raster.write_bytes(whole)

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    assert "disk is full" in floodshift("run", config, expect=1, preexec_fn=little_room).stderr
    floodshift("run", config)
    assert table_bytes(tmp_path / "results") == undisturbed_tables


def test_a_run_that_keeps_no_gauge_says_why(tmp_path):
    (tmp_path / "peaks.csv").write_text("site_no,water_year,peak_va\n01000001,2000,500\n01000001,2001,700\n")
    said = floodshift("run", write_config(tmp_path, {"peaks": {"files": ["peaks.csv"]}}), expect=1).stderr
    assert "No gauge was kept" in said
    assert "01000001: only 2 usable peaks" in said
