"""Time and memory of the whole workflow on 1,000 and 10,000 synthetic gauges. Give other counts, or --all-models."""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.workflow_runs import CORES, run_study
from floodshift.models.registry import MODELS
from tests.demo.peak_tables import write_peak_table


def main(counts: list[int], analysis: dict[str, list[str]]) -> None:
    seconds, memory_mb = {}, {count: {} for count in counts}
    for count in counts:
        with tempfile.TemporaryDirectory() as name:
            peaks = Path(name, "peaks.csv")
            write_peak_table(peaks, gauges=count, seed=1)
            config = {"peaks": {"files": [str(peaks)]}, "synthetic": True, "analysis": analysis}
            seconds[count] = run_study(Path(name, "study"), config, memory_mb[count])
            output = Path(name, "study", "results")
            kept = len(pd.read_csv(output / "tables" / "trends.csv"))
            report_mb = sum(path.stat().st_size for path in (output / "report").rglob("*")) / 1e6
            disk_mb = sum(path.stat().st_size for path in output.rglob("*")) / 1e6
        print(
            f"{count} synthetic gauges ({kept} kept), {CORES} cores: {seconds[count]:.0f} s, "
            f"report {report_mb:.0f} MB, output folder {disk_mb:.0f} MB"
        )
    few, many = counts[0], counts[-1]
    print(f"{many / few:.0f} times the gauges take {seconds[many] / seconds[few]:.1f} times as long")
    print("Peak memory of each job in MB:")
    print(pd.DataFrame(memory_mb).round().to_string())


if __name__ == "__main__":
    every = {"models": list(MODELS)} if "--all-models" in sys.argv else {}
    main([int(word) for word in sys.argv[1:] if word.isdecimal()] or [1000, 10_000], every)
