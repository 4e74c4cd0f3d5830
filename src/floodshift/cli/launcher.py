"""Run a checked study through Snakemake's API, and see the run through."""

import errno
import gc
import json
import os
import shutil
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout
from importlib.util import find_spec
from pathlib import Path
from types import FrameType

from floodshift.cli.summary import closing_summary
from floodshift.cli.terminal import say, short_path
from floodshift.common.errors import ConfigError, FloodshiftError
from floodshift.common.files import write_text
from floodshift.common.locations import snakefile, workflow_root
from floodshift.common.remarks import collect_warnings
from floodshift.jobs.entry import LAUNCHER_VARIABLE
from floodshift.jobs.ledger import PRIVATE
from floodshift.jobs.output import check_output
from floodshift.jobs.owner import record_owner
from floodshift.jobs.rules import output_folder
from floodshift.jobs.workers import warm_workers
from floodshift.pipeline.engine.plan import plan
from floodshift.settings.study import Study
from floodshift.usgs.outlook import START_VARIABLE, download_outlook

_DRY_RUNS = {"-n", "-np", "-pn", "--dry-run", "--dryrun"}
# With these Snakemake is asked a question, so its own words are the answer.
_QUESTIONS = {
    *_DRY_RUNS,
    *("--dag", "--rulegraph", "--filegraph", "--d3dag", "--lint"),
    *("--report", "-S", "--summary", "-D", "--detailed-summary", "-l", "--list", "--list-rules", "--unlock"),
    *("--list-target-rules", "--list-changes", "--delete-all-output", "--verbose", "--touch"),
}
_PARTIAL_RUNS = {"-U", "--until", "-O", "--omit-from", "monte_carlo"}
_OURS = {"--configfile", "--configfiles", "-d", "--directory", "-s", "--snakefile"}


@contextmanager
def _sole_run(output: Path) -> Iterator[bool]:
    """Hold a lock that dies with the run, unlike Snakemake's own. Some cluster file systems have none."""
    import fcntl

    (output / PRIVATE).mkdir(parents=True, exist_ok=True)
    with (output / PRIVATE / "run.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            locked = True
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise FloodshiftError(
                    f"Another run is writing to {output}. Wait for it, or choose another `output`."
                ) from None
            locked = False
        yield locked


def _with_absolute_report(options: Sequence[str]) -> list[str]:
    """Snakemake works in the output folder, but a path that the user types is relative to their own."""
    words = [
        word
        for option in options
        for word in (option.split("=", 1) if option.startswith("--report=") else [option])
    ]
    return [
        str(Path(word).absolute()) if before == "--report" and not word.startswith("-") else word
        for before, word in zip(["", *words], words, strict=False)
    ]


def _arguments(output: Path, cores: str, slurm: bool, options: Sequence[str]) -> list[str]:
    if not (cores == "all" or (cores.isdecimal() and int(cores) > 0)):
        raise ConfigError(f"--cores must be a whole number above zero, or `all`, not {cores!r}.")
    if slurm and not (find_spec("snakemake_executor_plugin_slurm") and shutil.which("sbatch")):
        raise ConfigError(
            "--slurm needs the command sbatch, and the package snakemake-executor-plugin-slurm."
        )
    return [
        f"--snakefile={snakefile()}",
        f"--directory={output}",
        f"--configfile={output / PRIVATE / 'config.json'}",
        f"--cores={cores}",
        "--scheduler=greedy",
        "--rerun-incomplete",
        *([f"--profile={workflow_root() / 'workflow' / 'profiles' / 'slurm'}"] if slurm else []),
        *_with_absolute_report(options),
    ]


@contextmanager
def _as_launcher() -> Iterator[None]:
    """Tell the Snakefile and the jobs who started them, and pass on a Ctrl-C, which Snakemake absorbs."""
    interrupts = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    before = signal.signal(signal.SIGINT, interrupt)
    os.environ[LAUNCHER_VARIABLE] = "1"
    try:
        yield
    finally:
        del os.environ[LAUNCHER_VARIABLE]
        os.environ.pop(START_VARIABLE, None)
        signal.signal(signal.SIGINT, before)
    if interrupts:
        raise KeyboardInterrupt


@contextmanager
def _without_sweeps() -> Iterator[None]:
    """For imports, which make no garbage. Sweeping what they make, then and at exit, would take half a second."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if was_enabled:
            gc.enable()


def _executor_for(workers: str) -> str:
    from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

    from floodshift.cli import executor as plugin

    plugin.Executor.address = workers
    ExecutorPluginRegistry().register_plugin("floodshift", plugin)
    return "floodshift"


def _snakemake(arguments: list[str], *, locked: bool, workers: str | None = None) -> bool:
    with _without_sweeps():
        from snakemake.cli import args_to_api, parse_args

        parser, parsed = parse_args(arguments)
    parsed.nolock |= locked
    if parsed.executor in (None, "local"):
        # This limit spares a cluster, and idles for a second at the end.
        parsed.max_jobs_per_timespan = None
        elsewhere = (parsed.use_conda, parsed.use_apptainer, parsed.use_envmodules)
        if workers and not (parsed.software_deployment_method or any(elsewhere)):
            parsed.executor = _executor_for(workers)
    with _as_launcher(), redirect_stdout(sys.__stdout__):  # jobs inherit it, so it must be a real file
        return args_to_api(parsed, parser)


def _run_quietly(arguments: list[str], output: Path, *, locked: bool, workers: str | None) -> list[str]:
    """With a line a step in place of Snakemake's log. Gives the rules of the jobs that ran."""
    from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

    from floodshift.cli import progress as plugin

    plugin.LogHandler.progress = progress = plugin.Progress(sys.stdout)
    LoggerPluginRegistry().register_plugin("floodshift", plugin)
    if not _snakemake(["--logger=floodshift", *arguments], locked=locked, workers=workers):
        raise FloodshiftError(progress.explain_failure(output))
    return progress.finished


def run_study(
    study: Study, config: Path, *, cores: str, slurm: bool, replace: bool, options: Sequence[str]
) -> int:
    """Run the study of the file ``config``, and give the exit status. ``options`` go to Snakemake."""
    output, flags = output_folder(study), {option.partition("=")[0] for option in options}
    if ours := sorted(flags & _OURS):
        raise ConfigError(
            f"floodshift sets {ours[0]} itself. Change settings in the config, or with --set KEY=VALUE."
        )
    arguments = _arguments(output, cores, slurm, options)
    with collect_warnings() as warnings:
        asked = [task for task in plan(study) if task.product.declaration.target in {"", *flags}]
        check_output(asked, study, config, replace=replace)
    for warning in warnings:
        say(f"Warning: {warning}", sys.stderr)
    with _sole_run(output) as locked:
        write_text(output / PRIVATE / "config.json", json.dumps(study.plain(), indent=1))
        if (flags & _DRY_RUNS or not flags & _QUESTIONS) and (outlook := download_outlook(study)):
            say(outlook)
        if flags & _QUESTIONS:
            if flags & _DRY_RUNS:
                from floodshift.cli.understood import describe_inputs

                for line in describe_inputs(study):
                    say(line)
            return 0 if _snakemake(arguments, locked=locked) else 1
        with nullcontext() if slurm else warm_workers() as workers:
            say(f"{study.title}: working in {short_path(output)}")
            record_owner(output, config)
            finished = _run_quietly(arguments, output, locked=locked, workers=workers)
        if "all" not in finished and (finished or flags & _PARTIAL_RUNS):
            say(f"Done. What you asked for is in {short_path(output)}.")
            return 0
        if not finished:
            say("Nothing has changed, so no step was run.")
        summary = closing_summary(output)
    say(f"\n{summary.text}", sys.stdout if summary.has_results else sys.stderr)
    return 0 if summary.has_results else 1
