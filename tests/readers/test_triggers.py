"""Trigger words with skewed bits and buttons, separate lines, and photodiodes."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError
from writers import DATA, FLASHES, NAMES, SAMPLES, SFREQ, edf, noise, pulses

from evokelet import InputError, read_recording
from evokelet.io.events.pulses import burst_gap_ms
from evokelet.io.events.triggers import digital_codes
from evokelet.io.settings import Derivation, ReaderOptions, Run
from evokelet.preprocess.loading import load_run

SLOT = 30


def taken(folder, channels, sfreq=SFREQ, **reading):
    """Return the markers, with their other names, and the notes of a BDF with these channels."""
    rows = [noise(1, len(next(iter(channels.values()))))[0], *channels.values()]
    steps = [0.1] + [1] * len(channels)
    path = edf(folder / "a.bdf", rows, ["Oz", *channels], step=steps, sfreq=sfreq)
    run = Run(file=str(path), reading=ReaderOptions(**reading))
    recording = load_run(run, Derivation(channels=("Oz",))).recording
    return {k: at.tolist() for k, at in recording.markers.items()}, " ".join(recording.notes)


@st.composite
def words(draw, stimulus_bits, button_bits):
    """A word, and the stimuli in it. Any of a code's bits may rise or fall a sample late."""
    bits = st.integers(0, stimulus_bits)
    shapes = st.tuples(st.integers(1, stimulus_bits), st.integers(4, 15), bits, bits)
    trials = draw(st.lists(shapes, min_size=2, max_size=20))
    x, planted = np.zeros(SLOT * (len(trials) + 2), int), []
    for k, (code, width, late_rise, late_fall) in enumerate(trials, start=1):
        at = k * SLOT
        x[at : at + width] = code
        x[at] = code & ~late_rise or code
        x[at + width] = code & late_fall
        planted.append((at, code))
    presses = st.tuples(st.sampled_from(button_bits), st.integers(1, x.size), st.integers(5, 80))
    for bit, at, length in draw(st.lists(presses, max_size=12)):
        x[at : at + length] |= 1 << bit
    return x.astype(float), planted


@settings(max_examples=200)
@given(words(0x0F, range(4, 24)))
def test_a_mask_gets_the_stimuli_back_from_buttons_and_skewed_bits(word):
    x, planted = word
    assert digital_codes(x, 0x0F).steps == planted


@settings(max_examples=200)
@given(words(0xFF, range(8, 16)))
def test_without_a_mask_buttons_in_the_high_byte_hide_no_stimulus(word):
    x, planted = word
    steps = digital_codes(x).steps
    # By the word alone, a press that starts with a pulse is a code of 16 bits, perhaps skewed.
    found = np.array([(at, int(code) & 0xFF) for at, code in steps if int(code) & 0xFF])
    assert found[:, 1].tolist() == [code for _, code in planted]
    assert found[:, 0] == pytest.approx([at for at, _ in planted], abs=1)


@pytest.mark.parametrize("press", [(-20, 30), (-20, 5), (3, 7), (5, 30)], ids=str)
def test_a_button_before_during_or_across_a_pulse(tmp_path, press):
    button = pulses(FLASHES[::2] + press[0], 1, press[1] - press[0])
    word = pulses(FLASHES, 1, 10)
    markers, notes = taken(tmp_path, {"Status": word + 256 * button})
    assert (markers["1"], markers["256"]) == (FLASHES.tolist(), (FLASHES[::2] + press[0]).tolist())
    assert "`reading.trigger_mask`" in notes
    assert "`reading.trigger_mask`" in taken(tmp_path, {"Status": word + 16 * button})[1]
    markers, notes = taken(tmp_path, {"Status": word + 16 * button}, trigger_mask=0x0F)
    assert (markers, notes) == ({"1": FLASHES.tolist(), "Status": FLASHES.tolist()}, "")


def test_codes_of_sixteen_bits_stay_whole(tmp_path):
    markers, notes = taken(tmp_path, {"Status": pulses(FLASHES, [1, 257, 256] * 2)})
    assert (markers["257"], notes) == (FLASHES[1::3].tolist(), "")


@pytest.mark.parametrize(("first", "width"), [(1, 1), (1, 2), (2, 2), (5, 1)])
def test_a_short_code_that_steps_straight_to_another(tmp_path, first, width):
    word = pulses(FLASHES, first, width) + pulses(FLASHES + width, 6, 10)
    markers, _ = taken(tmp_path, {"Status": word})
    assert (markers[str(first)], markers["6"]) == (FLASHES.tolist(), (FLASHES + width).tolist())


@pytest.mark.parametrize("held", [2, 5, 100])
def test_a_code_that_began_before_the_recording_is_no_marker(tmp_path, held):
    markers, notes = taken(tmp_path, {"Status": pulses(FLASHES, 1, 5) + pulses([0], 1, held)})
    assert markers["1"] == FLASHES.tolist()
    assert "already 1 at the first sample" in notes


@pytest.mark.parametrize(
    ("starts", "kept"), [([0, 500], []), ([0, 500, 1000, 1500], [0, 500, 1000, 1500])]
)
def test_a_code_that_is_set_after_a_pause_is_no_marker_unless_segments_start_so(
    tmp_path, starts, kept
):
    rows = [noise(1, 2000)[0], pulses([*starts, *FLASHES], 1, 5)]
    records = [0, 1, 10, 11, 20, 21, 30, 31]
    path = edf(tmp_path / "a.edf", rows, ["Oz", "Trigger"], step=[0.1, 1], starts=records)
    got = load_run(Run(file=str(path)), Derivation(channels=("Oz",))).recording
    assert got.markers["1"].tolist() == sorted([*kept, *FLASHES])
    assert ("already" in " ".join(got.notes)) == (not kept)


@pytest.mark.parametrize(
    ("rest", "pulse", "names"), [(128, 129, ["1", "129"]), (255, 7, ["7"]), (1, 0, ["1"])]
)
def test_a_word_that_rests_above_zero(tmp_path, rest, pulse, names):
    markers, notes = taken(tmp_path, {"Trigger": rest + pulses(FLASHES, pulse - rest)})
    assert all(markers[name] == FLASHES.tolist() for name in [*names, "Trigger"])
    assert f"rests at {rest}" in notes


def test_separate_lines_keep_their_markers_apart(tmp_path):
    lines = {"DIN1": pulses(FLASHES[::2]), "DIN2": pulses(FLASHES[1::2])}
    named = {"DIN1": FLASHES[::2].tolist(), "DIN2": FLASHES[1::2].tolist()}
    assert taken(tmp_path, lines)[0] == named
    markers, _ = taken(tmp_path, lines | {"Trigger": pulses(FLASHES + 9, [1, 2] * 3)})
    assert (markers["1"], markers["DIN1"]) == ((FLASHES[::2] + 9).tolist(), named["DIN1"])


@pytest.mark.parametrize(("frame", "lit"), [(1000 / 60, 2), (5, 3)], ids=["CRT", "PWM"])
@pytest.mark.parametrize("sd", [0, 1], ids=["digital", "analogue"])
@pytest.mark.parametrize("lasting_ms", [100, 500], ids=["flashing", "toggling"])
def test_a_pulsed_display_is_warned_of_with_a_gap_that_works(tmp_path, frame, lit, sd, lasting_ms):
    t = np.arange(12_000)
    light = (t >= 2000) & (t < 10_000) & (t % 1000 < lasting_ms) & (t % 1000 % frame < lit)
    diode = {"Photodiode": 1000 * light + sd * noise(1, t.size)[0]}
    _, notes = taken(tmp_path, diode, 1000)
    assert "toggles" not in notes
    gap_ms = re.search(r"in 8 bursts.*`reading.marker_gap_ms` to (\d+)", notes)[1]
    markers, notes = taken(tmp_path, diode, 1000, marker_gap_ms=float(gap_ms))
    assert (markers["photic"], "bursts" in notes) == (list(range(2000, 10_000, 1000)), False)
    if lasting_ms == 500:
        assert markers["photic/change"] == pytest.approx(range(2000, 10_000, 500), abs=frame)


def test_a_patch_that_toggles_has_a_marker_for_both_edges(tmp_path):
    diode = pulses(FLASHES[::2], 900, SFREQ) + noise(1, SAMPLES)[0]
    markers, notes = taken(tmp_path, {"Photodiode": diode})
    assert markers["photic/change"] == FLASHES.tolist()
    assert "`marker: photic/change`" in notes


def test_a_fast_train_is_no_burst(tmp_path):
    assert taken(tmp_path, {"Trigger": pulses(range(100, 1900, 5), width=1)})[1] == ""


def test_both_settings_reach_read_recording_and_are_checked(tmp_path):
    word = pulses(FLASHES, 17, 2) + pulses(FLASHES + 4, 1, 2)
    path = edf(tmp_path / "a.edf", [*DATA, word], [*NAMES, "Trigger"])
    markers = read_recording(path, trigger_mask=0x0F, marker_gap_ms=30).markers
    assert {label: at.tolist() for label, at in markers.items()} == {"1": FLASHES.tolist()}
    for setting in ("trigger_mask", "marker_gap_ms"):
        with pytest.raises(InputError, match=f"`{setting}` is 0"):
            read_recording(path, **{setting: 0})


def test_a_config_may_give_the_mask_in_any_base():
    parse = TypeAdapter(ReaderOptions).validate_python
    texts = ["255", "0xFF", "0Xff", "0b11111111"]
    assert {parse({"trigger_mask": text}).trigger_mask for text in texts} == {255}
    with pytest.raises(ValidationError):
        parse({"trigger_mask": "0x0"})


MANY = 100 + 120 * np.arange(15)


@pytest.mark.parametrize(("rest", "codes"), [(0, [1, 2, -56]), (0, [-1, -2, -3]), (-9, [1, 2, 3])])
def test_a_word_that_was_stored_with_a_sign_keeps_its_codes(rest, codes):
    steps = digital_codes(rest + pulses(MANY, codes * 5)).steps
    assert steps == [(at, rest + code) for at, code in zip(MANY, codes * 5, strict=True)]


def test_a_mask_that_leaves_nothing_is_named():
    assert "trigger_mask" in digital_codes(pulses(MANY, 16), 15).notes[0]


def photodiode(folder, x):
    light = x + noise(1, SAMPLES)[0] / 10
    got = read_recording(edf(folder / "a.edf", [*DATA, light], [*NAMES, "Photodiode"]))
    return got.markers["Photodiode"].tolist(), " ".join(got.notes)


@pytest.mark.parametrize(("at", "size", "width"), [(0, 900, 80), (400, 2400, 3), (400, -450, 3)])
def test_a_white_screen_or_an_artefact_does_not_set_a_photodiodes_height(tmp_path, at, size, width):
    found, notes = photodiode(tmp_path, pulses(MANY, 300, 10) + pulses([at], size, width))
    assert found == MANY.tolist()
    assert "artefacts" in notes


def test_dimmer_pulses_are_counted_in_a_note_but_an_ac_inputs_rebound_is_not(tmp_path):
    found, notes = photodiode(tmp_path, pulses(MANY, [300, 300, 100] * 5, 10))
    assert len(found) == 10
    assert "has 5 pulses that are no markers" in notes
    assert photodiode(tmp_path, pulses(MANY, 300) - pulses(MANY + 30, 280)) == (MANY.tolist(), "")


def test_irregular_trains_and_joins_make_no_bursts():
    rng = np.random.default_rng(0)
    assert not burst_gap_ms(np.flatnonzero(rng.random(3000) < 0.5) / 60)
    assert not burst_gap_ms(np.cumsum(0.02 + rng.exponential(0.08, 500)))
    assert not burst_gap_ms(np.arange(1500) / 30 + rng.normal(0, 0.003, 1500))
    joined = np.ravel(np.arange(10)[:, None] + [0, 0.3, 0.6, 0.995])
    assert burst_gap_ms(joined)
    assert not burst_gap_ms(joined, np.arange(1, 10))
