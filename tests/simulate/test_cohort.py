from dataclasses import replace

import numpy as np
import pytest

from evokelet.core.conditions import Condition
from evokelet.simulate.cohort import draw_subject, record
from evokelet.simulate.settings import Burst, Group, Simulate

VEP = Condition(marker=("f",), rate_hz=1)
STEADY = Condition(marker=("f",), rate_hz=14)
SILENT = {"background": 0, "response": 0}


def simulated(condition, group="", **settings):
    cohort = Simulate(**{"subjects": 1, "sfreq_hz": 500, "flashes": 10} | settings)
    subject = draw_subject(cohort, "S01", group, ["O1", "O2"])
    return subject, record(cohort, subject, "c", condition)


@pytest.mark.parametrize("jitter_ms", [0, 5])
def test_a_steady_recording_is_the_template_at_each_flash(jitter_ms):
    subject, session = simulated(STEADY, background=0, jitter_ms=jitter_ms)
    t, curve = np.arange(session.data_uv.shape[1]) / 500, subject.knots.curve()
    total = sum(curve(t - flash - session.delay_ms / 1000) for flash in session.marker_times_s)
    assert np.allclose(session.data_uv, np.outer(session.gain * subject.gains, total), atol=1e-5)
    spread_ms = 1000 * np.diff(session.marker_times_s).std()
    assert spread_ms == pytest.approx(jitter_ms * np.sqrt(2 / 3), rel=0.15, abs=1e-6)


def test_a_subject_depends_on_the_seed_and_the_name_alone():
    def recording(name, **settings):
        cohort = Simulate(**{"subjects": 2, "sfreq_hz": 100, "flashes": 5} | settings)
        return record(cohort, draw_subject(cohort, name, "", ["Oz"]), "vep", VEP).data_uv

    assert np.array_equal(recording("S02"), recording("S02", subjects=300))
    assert not np.allclose(recording("S02"), recording("S01"))
    assert not np.allclose(recording("S02"), recording("S02", seed=2))


def test_a_planted_group_is_later_and_larger():
    groups = {"usual": Group(), "late": Group(shift_ms=20, gain=2)}
    usual, late = (simulated(VEP, name, groups=groups)[0] for name in groups)
    assert (late.knots.times_ms - usual.knots.times_ms)[1:-1] == pytest.approx(20)
    assert late.gains == pytest.approx(2 * usual.gains)
    assert list(Simulate(subjects=3, groups=groups).roster().values()) == ["usual", "late", "usual"]


@pytest.mark.parametrize(("setting", "hz"), [("own_uv", 14), ("mains_uv", 50)])
def test_an_added_oscillation_has_its_size_and_frequency(setting, hz):
    x = simulated(STEADY, **SILENT, **{setting: 7})[1].data_uv[0]
    assert 2 * np.abs(np.fft.rfft(x))[hz * x.size // 500] / x.size == pytest.approx(7)
    assert x.std() == pytest.approx(7 / np.sqrt(2))


def test_blinks_come_at_their_rate():
    x = simulated(VEP, **SILENT, flashes=400, blinks_per_min=15)[1].data_uv[0]
    area_of_one = 400 * 0.3 / 2
    assert 60 * x.mean() / area_of_one == pytest.approx(15, rel=0.25)


def test_a_burst_is_centred_where_it_was_planted():
    _, session = simulated(Condition(marker=("go",)), **SILENT, burst=Burst(start_ms=300))
    starts = np.round(session.marker_times_s * 500).astype(int)
    power = np.mean(session.data_uv[0][starts[:, None] + np.arange(500)] ** 2, axis=0)
    assert np.average(2 * np.arange(500), weights=power) == pytest.approx(550, abs=3)


def test_with_train_s_one_marker_starts_each_train():
    _, session = simulated(replace(STEADY, train_s=4), background=0, delay_sd_ms=0)
    assert np.diff(session.marker_times_s) == pytest.approx(5)
    first = round(session.marker_times_s[0] * 500)
    assert session.data_uv[0, first + 1900 : first + 2000].any()
    assert not session.data_uv[0, first + 2250 : first + 2500].any()
