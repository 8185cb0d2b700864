"""One condition's terms, against the Fourier transform and planted truth."""

import numpy as np
import pytest
from nulls.tagging import scored
from scipy.stats import rice
from signals import eeg, signal, tones

from evokelet import InputError
from evokelet.analyses.tagging.cautions import of_conditions
from evokelet.core.conditions import Condition
from evokelet.core.stimuli import all_trains
from evokelet.preprocess.checks.timing import timing_checks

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
    return signal(x, {"go": markers_s}, SFREQ, **more)


def sizes(found):
    return {term.name: abs(z) for term, z in zip(found.terms, found.z[0], strict=True)}


def numbers(row):
    return {key: value for key, value in row.items() if isinstance(value, float)}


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


def test_a_marker_on_each_oddball_is_no_cause_for_a_warning():
    trains = all_trains(taken(noise(), 2 + np.arange(100) / 1.2), "it", {"it": MARKED})
    assert not any(finding.warning for finding in timing_checks(trains, SFREQ, MARKED))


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
    assert len(found.sequences.used) == (1 if every == 1 else 2)
    assert ("resumed sequences" in warned) == (every == 1)


def each_stimulus():
    return np.ravel(STARTS[:, None] + np.arange(240) / 6)


def test_what_follows_lost_markers_is_left_out():
    markers_s = np.delete(each_stimulus(), range(60, 67))
    found, warned = scored(taken(noise() + stream(), markers_s), MARKED)
    assert_whole(found)
    assert len(found.sequences.used) == 2 and set(warned) == {"resumed sequences", "sequences"}


def test_short_sequences_beside_a_long_one_are_not_taken_for_parts_of_it():
    short_s = np.ravel(np.array([2, 22, 42])[:, None] + np.arange(90) / 6)
    markers_s = np.r_[short_s, 62 + np.arange(420) / 6]
    found, warned = scored(taken(noise() + stream(), markers_s), MARKED)
    assert_whole(found)
    assert "resumed sequences" not in warned


@pytest.mark.parametrize(("lost", "is_warned"), [(0, False), (1, True), (5, False)])
def test_lost_first_markers_are_warned_of_unless_they_are_a_whole_cycle(lost, is_warned):
    _, warned = scored(taken(noise(20) + stream(), each_stimulus()[lost:]), MARKED)
    assert list(warned) == ["miscounted sequences"] * is_warned


@pytest.mark.parametrize(("every", "words"), [(1, "0.167 s"), (5, "0.833 s")])
def test_train_s_with_markers_through_the_sequence_is_refused(every, words):
    with pytest.raises(InputError, match=f"comes every {words}.*Remove `train_s`"):
        scored(taken(noise(), each_stimulus()[::every]), STREAM)


@pytest.mark.parametrize("is_marked", [False, True])
def test_a_slower_tag_that_is_rounded_is_warned_of(is_marked):
    markers_s = 2 + np.arange(450 if is_marked else 1) / 7.5
    recording = taken(noise(2) + pair((7.5, 3), (60 / 9, 2)), markers_s)
    exact, rounded = (
        scored(
            recording, Condition(marker=("go",), tags_hz=(7.5, hz), train_s=[60, None][is_marked])
        )
        for hz in (6.6667, 6.66)
    )
    assert not exact[1] and "6.66 Hz came at 6.66" in rounded[1]["sliding phase"]


@pytest.mark.parametrize("shown_hz", [7.31, 60 / 7])
def test_a_strong_tag_does_not_pass_for_the_slide_of_a_silent_one(shown_hz):
    condition = Condition(marker=("go",), tags_hz=(7.31, 60 / 7), train_s=60)
    assert not scored(taken(noise(2) + pair((shown_hz, 8)), [2]), condition)[1]


def test_drift_is_removed_or_warned_of():
    x = noise() + stream() + 20 * np.arange(140 * SFREQ) / SFREQ
    found, warned = scored(taken(x), STREAM)
    assert_whole(found)
    assert not warned
    assert list(scored(taken(x, highpass_hz=None), STREAM)[1]) == ["drift in sequences"]


def test_corrected_amplitudes_fall_short_as_rices_distribution_says():
    x = np.random.default_rng(0).normal(0, 20, (200, 45 * SFREQ)) + stream()[: 45 * SFREQ]
    found, _ = scored(taken(x, [2]), STREAM, drop_extremes=False)
    sd = 20 * np.sqrt(2 / (40 * SFREQ))
    expected = sd * (rice.mean(np.array(ODDBALL_UV) / sd) - np.sqrt(np.pi / 2))
    assert found.scores.corrected.mean(axis=0)[:5] == pytest.approx(expected, abs=0.08)
    assert expected[3] < 0.6 * ODDBALL_UV[3]


def test_a_condition_with_fewer_sequences_is_warned_of():
    x = noise() + stream()
    measured = {n: scored(taken(x, STARTS[:n]), STREAM)[0] for n in (1, 2, 3)}
    other = Condition(marker=("go",), rate_hz=7, train_s=10)
    ((name, finding),) = of_conditions(measured | {0: scored(taken(x), other)[0]})
    assert (name, finding.value) == (1, pytest.approx(3))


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


@pytest.mark.parametrize(("oddballs", "count", "clean_s"), [(29, 7, 70), (34, 8, 77.17)])
def test_a_long_train_gives_each_sequence_that_it_more_than_half_fills(oddballs, count, clean_s):
    trains = [2 + 15 * k + np.arange(n) / 1.2 for k, n in enumerate([14] * 5 + [oddballs])]
    found, _ = scored(taken(noise() + stream(), np.concatenate(trains)), MARKED)
    assert_whole(found)
    assert (found.sequences.seconds, len(found.sequences.used)) == (10, count)
    assert found.sequences.clean_s == pytest.approx(clean_s, abs=0.2)


def test_a_differences_rows_are_those_of_the_subtracted_recordings():
    x, y = noise(3, 2) + stream(), noise(3, 4)[2:] + 0.4 * stream()
    one, other, both = (scored(taken(own), STREAM)[0] for own in (x, y, x - y))
    for row, expected in zip(one.minus(other).rows("ab"), both.rows("ab"), strict=True):
        assert numbers(row) == pytest.approx(numbers(expected), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("line_hz", [50, 60])
def test_mains_beside_a_term_is_no_noise(line_hz):
    x = noise(2) + pair((line_hz - 0.125, 0.2))
    condition = Condition(marker=("go",), rate_hz=line_hz - 0.125, train_s=40.51)
    quiet, humming = (
        next(
            scored(taken(x + pair((line_hz, uv)), [2]), condition, drop_extremes=False)[0].rows("a")
        )
        for uv in (0, 20)
    )
    assert quiet["p"] < 1e-6
    assert numbers(humming) == pytest.approx(numbers(quiet), rel=0.01, abs=0)


def test_a_term_beside_the_notch_and_its_noise_are_as_without_the_filter():
    x = noise(2) + pair((51, 1))
    condition = Condition(marker=("go",), rate_hz=51, train_s=41)
    plain, notched = (scored(taken(x, notch_hz=hz), condition)[0] for hz in (None, 50))
    assert notched.z == pytest.approx(plain.z, rel=0.005)
    assert notched.level[0] == pytest.approx(plain.level[0], rel=0.05)


def test_phase_is_from_all_of_a_sequences_markers_and_not_its_first_alone():
    markers_s = 2 + np.arange(720) / 6
    markers_s[0] += 0.016
    found, _ = scored(taken(noise() + stream(), markers_s), MARKED)
    assert np.abs(np.angle(found.z[0, :5], deg=True)).max() < 3
