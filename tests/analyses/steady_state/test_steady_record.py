"""What is said of the data behind a steady-state measure."""

from dataclasses import replace

import numpy as np
import pytest
from running import F8, Ran
from scipy import stats
from signals import eeg, harmonics_of, signal, tones

from evokelet.analyses.steady_state.harmonics import steady_difference
from evokelet.analyses.steady_state.methods import steady_methods
from evokelet.core.conditions import Condition
from evokelet.report.text.methods import People, methods


def test_a_steady_difference_is_complex_and_its_test_is_two_samples_t2circ():
    recording = signal(tones(10, 8, [1]), {"go": [2]})
    some = harmonics_of(recording, Condition(marker=("go",), rate_hz=8, train_s=6), harmonics=1)
    rng = np.random.default_rng(0)
    a, b = rng.normal(size=(5, 2)) @ [1, 1j] + 2, rng.normal(size=(9, 2)) @ [1, 1j] + 1j

    def row_of(a, b):
        one, spans = some.harmonics, some.harmonics.spans
        terms = (replace(one, z=z[None, :, None], spans=spans + k) for z, k in ((a, 0), (b, 10**6)))
        return next(steady_difference(recording, *terms))

    row, apart = row_of(a, b), a.mean() - b.mean()
    assert row["amplitude_uv"] * np.exp(1j * np.radians(row["phase_deg"])) == pytest.approx(apart)
    assert (row["harmonic"], row["frequency_hz"], row["segments"]) == pytest.approx((1, 8, 14))
    within = sum(np.sum(np.abs(z - z.mean()) ** 2) for z in (a, b))
    between = np.sum(np.abs(np.r_[a, b] - np.r_[a, b].mean()) ** 2) - within
    f = between / 2 / (within / 24)
    assert (row["t2circ"], row["p_t2circ"]) == pytest.approx((f, stats.f.sf(f, 2, 24)))
    assert row_of(a - apart + row["confidence_radius_uv"], b)["p_t2circ"] == pytest.approx(0.05)


def test_a_difference_from_a_part_of_itself_holds_its_level():
    starts = 2 + 6 * np.arange(12.0)
    markers = {"left": starts[:9], "right": starts[9:]}
    recording = signal(eeg(600, 76, 0, sfreq=64), markers, 64)
    part, whole = (
        harmonics_of(recording, Condition(marker=m, rate_hz=6, train_s=5), reject_uv=None).harmonics
        for m in (("left",), ("left", "right"))
    )
    rows = list(steady_difference(recording, part, whole))
    assert {row["segments"] for row in rows} == {24}
    p = np.array([row["p_t2circ"] for row in rows])
    assert [np.mean(p < 0.05), p.mean()] == pytest.approx([0.05, 0.5], abs=0.025)
    assert not any("p_t2circ" in row for row in steady_difference(recording, part, part))


def test_the_methods_give_the_segments_and_only_the_tests_that_were_made(tmp_path):
    study = {
        "simulate": {"subjects": 5, "sfreq_hz": 100, "flashes": 100},
        "channels": ["Oz"],
        "conditions": {"f8": F8, "f9": F8 | {"rate_hz": 9}},
        "averaging": {"epochs": 5, "reject_uv": None},
        "analyses": {"measures": {}, "tagging": {}},
    }
    ran = Ran(tmp_path, study)
    assert set(ran.epochs["used"]) == {5}
    # The simulator gives 160 flashes and 20 s more, of which 0.5 s settle.
    assert set(ran.tagging.query("condition == 'f8'")["used_s"].round()) <= {39, 40}
    (text,) = steady_methods(ran.study.analyses["measures"], ran.study, ran.frames)
    assert "(18–19 for a subject and condition), and not only the first 5 epochs" in text

    class Versions(dict):
        def __missing__(self, key):
            return "1"

    people = People([ran.evokeds(s) for s in ran.plan.subjects], {})
    text = " ".join(methods(ran.study, people, ran.frames, Versions(), []).paragraphs)
    assert "Complex amplitudes were tested over subjects by T²circ" in text
    assert "ANOVA²circ" not in text and "MANOVA" not in text
