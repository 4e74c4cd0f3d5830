"""The pooled model on synthetic regions: its calibration and limits, and its cost against a study's."""

import logging
import time
from collections.abc import Callable
from itertools import product

import numpy as np

from benchmarks.common import reference_data
from floodshift.fitting.sample_notes import fit_with_notes
from floodshift.fitting.study_fit import shard_summaries
from floodshift.models.surface import IntervalRequest
from floodshift.pipeline.engine.memory import MemoryRun
from floodshift.settings.loading import resolve_study
from tests.models.pooled.regions import pooled, region

CHANCES = np.array([[0.5, 0.1, 0.01, 0.002]])
AT_COVER = 25.0


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def calibration(gauges: int, regions: int, **case: float) -> None:
    """Percent of years above each flood, and of true floods below and above the 90% limits."""
    found = []
    for seed in range(regions):
        made = region(seed, gauges, **case)
        (model, fit), truth, at = pooled(made.sample), made.truth(AT_COVER), {"tia": np.array([[AT_COVER]])}
        lower, upper = np.log(model.interval(fit, made.sample, IntervalRequest(CHANCES, at, 0.9, 0, [])))
        passed, true = truth.sf(np.log(model.quantile(fit, CHANCES, at))), truth.isf(CHANCES)
        found.append(np.mean([passed, true < lower, true > upper], axis=1))
    passed, below, above = np.round(100 * np.mean(found, axis=0), 2)
    print(f"{gauges} gauges, {case}: passed {passed}, truth below {below}, above {above}")


def growth() -> None:
    sample = region(0, 3000).sample
    for copies in (1, 10):
        many = sample.take(np.tile(np.arange(3000), copies))
        print(f"{3000 * copies} gauges: {cpu_seconds(lambda many=many: pooled(many)):.2f} CPU seconds")


def share_of_time_study() -> None:
    data = reference_data()
    run = MemoryRun(resolve_study({"shards": 1, "peaks": {"files": ["peaks/peaks.csv"]}}, data))
    seconds = {rule: cpu_seconds(lambda rule=rule: run.files(rule)) for rule in run.tasks}
    samples, model = run.value("select_samples")[0], run.value("learn_pool").model()
    pooling = seconds["learn_pool"] + cpu_seconds(lambda: shard_summaries(samples, run.study))
    pooling += cpu_seconds(lambda: [fit_with_notes(model, batch, ()) for batch in samples.batches])
    total = sum(seconds.values())
    print(f"time study: {total:.1f} CPU seconds, of which pooling {100 * pooling / total:.1f}%")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print(f"floods of {1 / CHANCES[0]} years; by default from 40 peaks with a log skew of about -0.1")
    calibration(50, 150)
    calibration(50, 150, shared=0.4)
    calibration(1, 1500)
    for years, skew in product((30, 100), (-0.6, 0.0, 0.6)):
        calibration(50, 150, years=years, skew=skew)
    growth()
    share_of_time_study()
