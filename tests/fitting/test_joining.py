import numpy as np

from floodshift.fitting.batches import Batch
from floodshift.fitting.joining import join_batches, runs_to_join
from floodshift.models.registry import build_model
from floodshift.models.surface import ModelSpec, Sample

MODEL = build_model(ModelSpec("ns-gev-ml", ("time",)))


def batch_of(gauges, width, unsampled=()):
    years = np.tile(np.arange(float(width)), (gauges, 1))
    values = np.random.default_rng(width).gumbel(100, 20, years.shape)
    sites = tuple(f"{width}-{index}" for index in range(gauges))
    return Batch(sites, Sample(values, years, {"time": years}), {}, unsampled)


def test_batches_join_up_to_a_size_and_apart_from_long_records_and_unsampled_gauges():
    sizes = [(10, 32), (500, 64), (512, 64), (3, 64), (4, 192), (1, 224)]
    batches = [*(batch_of(*size) for size in sizes), batch_of(1, 32, ("too few peaks",))]
    assert [(run.start, run.stop) for run in runs_to_join(batches)] == [
        (0, 2),
        (2, 3),
        (3, 5),
        (5, 6),
        (6, 7),
    ]


def test_each_gauge_keeps_its_record_and_its_fit_at_a_width_of_its_own():
    batches = [batch_of(2, 32), batch_of(3, 96)]
    for batch in batches:
        batch.fits["gev"] = MODEL.fit(batch.sample)
    joined, today = join_batches(batches), (np.array([[0.01]]), {"time": np.array([[100.0]])})
    assert joined.sites == (*batches[0].sites, *batches[1].sites)
    assert joined.sample.counts.tolist() == [32, 32, 96, 96, 96]
    np.testing.assert_array_equal(joined.sample.values[:2], join_batches(batches[:1]).sample.values)
    np.testing.assert_array_equal(joined.sample.values[2:, :96], batches[1].sample.values)
    apart = np.vstack([MODEL.quantile(batch.fits["gev"], *today) for batch in batches])
    assert np.isfinite(apart).all()
    np.testing.assert_array_equal(MODEL.quantile(joined.fits["gev"], *today), apart)
