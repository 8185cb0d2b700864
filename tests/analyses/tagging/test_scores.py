"""One condition's terms, against the Fourier transform and planted truth."""

import numpy as np
import pytest
from nulls.tagging import scored
from signals import eeg, pooled, tones

from evokelet.evoked.settings import Condition

SFREQ = 128
STARTS = 2 + 45 * np.arange(3)
ODDBALL_UV = [2, 1.5, 1, 0.8, 3]
STREAM = Condition(marker=("go",), tags_hz=(6, 1.2), train_s=41)
MARKED = Condition(marker=("go",), tags_hz=(6, 1.2))


def noise(pink_uv=0.2, channels=1):
    return eeg(channels, 140, 0, pink_uv, 0, SFREQ)


def stream(speed=1.0):
    return tones(140, 1.2 * speed, ODDBALL_UV, sfreq=SFREQ)


def pair(*hz_uv):
    return sum(tones(140, hz, [uv], sfreq=SFREQ) for hz, uv in hz_uv)


def taken(x, markers_s=STARTS, **more):
    return pooled(x, {"go": markers_s}, SFREQ, **more)


def sizes(found):
    return {term.name: abs(z) for term, z in zip(found.terms, found.z[0], strict=True)}


def assert_whole(found, rel=0.03):
    assert list(sizes(found).values())[:5] == pytest.approx(ODDBALL_UV, rel=rel)


def test_scores_are_those_of_the_mean_sequences_fourier_transform():
    x = noise(5)[0] + stream()
    found, warned = scored(taken(x, highpass_hz=None), STREAM)
    mean = np.mean([x[round(SFREQ * (at + 0.5)) :][: 40 * SFREQ] for at in STARTS], axis=0)
    spectrum = 2 * np.abs(np.fft.rfft(mean)) / mean.size
    assert not warned and found.sequences.seconds == 40
    for k, term in enumerate(found.terms):
        at = round(40 * term.hz)
        around = np.r_[spectrum[at - 11 : at - 1], spectrum[at + 2 : at + 12]]
        kept, own = np.sort(around)[1:-1], spectrum[at]
        expected = own - kept.mean(), own / kept.mean(), (own - kept.mean()) / kept.std(ddof=1)
        assert [score[0, k] for score in found.scores] == pytest.approx(expected, abs=2e-3)
        p = (1 + own**2 / np.sum(around**2)) ** -20
        assert found.p[0, k] == pytest.approx(p, rel=0.01)


def test_planted_terms_come_back_within_5_percent_in_noise_as_large_as_eeg():
    x = noise(10, 120)
    found, _ = scored(taken(x + stream()), STREAM)
    assert list(np.abs(found.z.mean(axis=0))[:5]) == pytest.approx(ODDBALL_UV, rel=0.05)
    two = Condition(marker=("go",), tags_hz=(7.6, 8.8), train_s=41)
    found, _ = scored(taken(x + pair((7.6, 3), (8.8, 3), (16.4, 1))), two)
    mixed = {term.name: k for k, term in enumerate(found.terms) if not term.harmonic}
    assert np.abs(found.z[:, mixed.pop("7.6+8.8")]).mean() == pytest.approx(1, rel=0.05)
    assert np.mean(found.p[:, list(mixed.values())] < 0.05) < 0.08


def test_a_linear_sum_has_no_intermodulation_even_off_the_bins():
    condition = Condition(marker=("go",), tags_hz=(60 / 7, 7.31), train_s=30)
    found, _ = scored(taken(pair((60 / 7, 30), (7.31, 20)), [2]), condition)
    rest = sizes(found)
    assert (rest.pop("8.57143"), rest.pop("7.31")) == pytest.approx((30, 20), rel=1e-3)
    assert "7.31+8.57143" in rest and max(rest.values()) < 0.003


@pytest.mark.parametrize("every", [1, 5])
def test_markers_through_a_sequence_give_a_slow_monitors_rate(every):
    speed = 59.94 / 60
    markers_s = 2 + np.arange(0, 720, every) / (6 * speed)
    found, warned = scored(taken(noise() + stream(speed), markers_s), MARKED)
    assert_whole(found)
    assert found.hz[4] == pytest.approx(6 * speed, abs=1e-4) and not warned
    assert np.abs(np.angle(found.z[0, :5], deg=True)).max() < 3


def test_with_one_marker_a_slow_monitor_is_warned_of():
    condition = Condition(marker=("go",), tags_hz=(6, 1.2), train_s=60)
    _, warned = scored(taken(noise(5) + stream(0.999), [2]), condition)
    assert "came at 5.99" in warned["sliding phase"]


def test_an_artefact_or_a_gap_is_blanked_and_amplitudes_stay_whole():
    x = noise() + stream()
    x[:, 20 * SFREQ : 21 * SFREQ] += 1000 * np.hanning(SFREQ) ** 4
    segments = [(0, 60 * SFREQ), (67 * SFREQ, 95 * SFREQ), (125 * SFREQ, 140 * SFREQ)]
    found, warned = scored(taken(x, segments=segments, breaks=[0]), STREAM)
    assert_whole(found)
    assert set(warned) == {"blanked", "sequences"} and "1 of 3" in warned["sequences"]


@pytest.mark.parametrize("every", [1, 5])
def test_what_follows_a_gap_is_used_only_if_its_markers_give_the_oddballs_phase(every):
    markers_s = 2 + np.arange(0, 720, every) / 6
    lost = round(61.1 * SFREQ), round(64.75 * SFREQ)
    x = np.delete(noise() + stream(), slice(*lost), axis=1)
    before, after = markers_s[markers_s < 61.1], markers_s[markers_s > 64.75]
    markers_s = np.r_[before, after - (lost[1] - lost[0]) / SFREQ]
    found, warned = scored(
        taken(x, markers_s, segments=[(0, lost[0]), (lost[0], x.shape[1])]), MARKED
    )
    assert_whole(found)
    assert len(found.sequences.pieces) == (1 if every == 1 else 2)
    assert ("resumed sequences" in warned) == (every == 1)


def test_sequences_in_different_phases_are_warned_of():
    _, warned = scored(taken(noise() + stream(), STARTS + np.array([0, 2, 4]) / 6), STREAM)
    assert "1.2 Hz" in warned["unlocked sequences"]


def test_a_dropped_frame_is_warned_of():
    markers_s = 2 + np.arange(360) / 6 + (np.arange(360) > 100) / 30
    assert "uneven sequence" in scored(taken(noise(), markers_s), MARKED)[1]


def test_coinciding_terms_are_scored_once_and_named():
    condition = Condition(marker=("go",), tags_hz=(10, 7.5), train_s=41)
    found, warned = scored(taken(noise() + pair((30, 2))), condition)
    (row,) = (row for row in found.rows(["Oz"]) if row["amplitude_uv"] > 0.5)
    assert (row["term"], row["coincides"]) == ("3*10", "4*7.5")
    assert "3*10 and 4*7.5" in warned["coinciding terms"]


def test_another_conditions_tag_is_no_noise():
    one, other = (Condition(marker=("go",), rate_hz=hz, train_s=41) for hz in (7.5, 7.63))
    found, _ = scored(taken(noise() + pair((7.5, 1), (7.63, 30)), [2]), one, [other])
    assert found.scores.corrected[0, 0] == pytest.approx(1, rel=0.05) and found.p[0, 0] < 1e-9


def test_sequences_too_short_for_their_tags_are_left_out():
    condition = Condition(marker=("go",), tags_hz=(7.5, 7.6))
    found, warned = scored(taken(noise(), 2 + np.arange(76) / 7.6), condition)
    assert found is None and "takes 20 s" in warned["left out of tagging"]


def test_a_flat_channel_has_no_scores():
    found, _ = scored(taken(np.vstack([noise(), 0 * noise()])), STREAM)
    assert np.isnan([found.p[1], found.scores.z[1]]).all() and np.isfinite(found.p[0]).all()
