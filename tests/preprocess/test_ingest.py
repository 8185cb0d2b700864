"""The ingest and quality jobs: the notch, concatenation and the checks."""

import numpy as np
import pytest
from writers import (
    DATA,
    FLASHES,
    NAMES,
    SAMPLES,
    SFREQ,
    csv_text,
    edf,
    flash_notes,
    noise,
    text,
)

from evokelet.core.filters import Filters
from evokelet.io.settings import Derivation, Run
from evokelet.io.storage.results import read_result
from evokelet.io.storage.signals import read_signal
from evokelet.pipeline.steps import ingest, quality
from evokelet.preprocess.settings import Ingest

MAINS = 40 * np.sin(2 * np.pi * 50 * np.arange(SAMPLES) / SFREQ)


def ingested(folder, *files, subject="a", notch_hz=None, marker_delay_ms=0):
    settings = Ingest(
        subject=subject,
        runs=tuple(Run(file=str(file)) for file in files),
        derivation=Derivation(channels=NAMES),
        filters=Filters(None, notch_hz),
        in_use=NAMES,
        marker_delay_ms=marker_delay_ms,
    )
    ingest.run(folder / subject, settings, ())
    return read_signal(folder / subject)


def warning_rows(folder, subjects=("a",)):
    """Return the rows of `quality` that warn."""
    rows = quality.run([read_result(folder / name) for name in subjects], (), (), ()).rows(
        "quality"
    )
    return [row for row in rows if row["warning"]]


def warned(*where):
    return {(row["check"], row.get("channel")) for row in warning_rows(*where)}


def test_the_notch_removes_mains_and_does_not_delay_the_rest(tmp_path):
    alpha = 20 * np.sin(2 * np.pi * 10 * np.arange(SAMPLES) / SFREQ)
    signal = ingested(tmp_path, edf(tmp_path / "a.edf", [alpha + MAINS] * 3), notch_hz=50)
    np.testing.assert_allclose(signal.data_uv[0, 300:-300], alpha[300:-300], atol=0.2)


def test_runs_are_concatenated_at_the_higher_rate_with_their_markers_delayed(tmp_path):
    slow = edf(tmp_path / "a.edf", notes=flash_notes())
    fast = edf(tmp_path / "b.edf", noise(3, 2 * SAMPLES), notes=flash_notes(), sfreq=2 * SFREQ)
    signal = ingested(tmp_path, slow, fast, marker_delay_ms=20)
    assert (signal.sfreq_hz, signal.segments) == (500, [(0, 4000), (4000, 8000)])
    np.testing.assert_allclose(signal.data_uv[:, :4000:2], DATA, atol=0.1)
    for run in signal.runs:
        np.testing.assert_allclose(
            signal.markers(run)["flash"] - run.timing.origin, 2 * FLASHES + 10
        )
    assert warned(tmp_path) == {("resampled", "")}


@pytest.mark.parametrize(
    ("check", "x"),
    [
        ("flat", np.where(np.arange(SAMPLES) < 750, 0, DATA[1])),
        ("clipped", np.clip(DATA[1], -12, 12)),
        ("mains", DATA[1] + MAINS),
        ("amplitude", 60 * DATA[1]),
    ],
)
def test_each_planted_fault_is_found_on_its_channel_alone(tmp_path, check, x):
    ingested(tmp_path, edf(tmp_path / "a.edf", [DATA[0], x, DATA[2]]))
    assert warned(tmp_path) == {(check, "Oz")}


def test_mains_of_any_size_is_one_warning_with_a_value_for_each_channel(tmp_path):
    ingested(tmp_path, edf(tmp_path / "a.edf", DATA + np.outer([1, 1.5, 2], MAINS)))
    rows = warning_rows(tmp_path)
    assert len({row["warning"] for row in rows}) == 1
    sizes = [row["value"] for row in rows]
    np.testing.assert_allclose(sizes, np.array([40, 60, 80]) / np.sqrt(2), rtol=0.05)


def test_one_recording_twice_counts_once_and_under_two_subjects_is_reported(tmp_path):
    files = edf(tmp_path / "a.edf"), edf(tmp_path / "copy.edf")
    twice = ingested(tmp_path, *files)
    assert (len(twice.runs), warned(tmp_path)) == (1, {("duplicate", "")})
    for file in files:
        ingested(tmp_path, file, subject=file.stem)
    assert warned(tmp_path, ["a", "copy"]) == {("duplicate", None)}


def test_files_that_state_no_unit_get_one_warning_between_them(tmp_path):
    for name in "abc":
        ingested(tmp_path, text(tmp_path / f"{name}.csv", csv_text()), subject=name)
    (row,) = (r for r in warning_rows(tmp_path, "abc") if r["check"] == "reading")
    assert row["warning"].startswith("3 files state no unit (a.csv, b.csv")


@pytest.mark.parametrize(("second", "expected"), [("A1", set()), ("A2", {("reference", "")})])
def test_files_against_different_references_get_a_warning(tmp_path, second, expected):
    one = edf(tmp_path / "a.edf", DATA, [f"{name}-A1" for name in NAMES])
    other = edf(tmp_path / "b.edf", -DATA, [f"{name}-{second}" for name in NAMES])
    ingested(tmp_path, one, other)
    assert warned(tmp_path) == expected
