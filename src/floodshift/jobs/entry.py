"""What the job script calls."""

import os
import sys
from typing import Any

from floodshift.jobs.job import run_order

LAUNCHER_VARIABLE = "FLOODSHIFT_LAUNCHER"
"""Set by ``floodshift run``, which itself checks the output folder, and words faults and the summary."""


def run_job(snakemake: Any) -> None:
    """Run the job that Snakemake's object describes, and exit."""
    try:
        outcome = run_order(snakemake.params.order, snakemake.wildcards.get("shard"), str(snakemake.log[0]))
    except KeyboardInterrupt:
        outcome = "The job was interrupted."
    # The launcher finds the cause in the log, and says it once.
    sys.exit(1 if outcome and os.environ.get(LAUNCHER_VARIABLE) else outcome)
