"""Every number among the settings has a range, found by walking their types."""

import math
import re
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Annotated, Union, get_args, get_origin

import numpy as np
import pytest
from driving import ROOT
from running import Ran

import evokelet
from evokelet import InputError
from evokelet.core.fields import (
    Count,
    Frequency,
    NonNegative,
    Number,
    Positive,
    Seed,
    Within,
    range_of,
)
from evokelet.pipeline.config import WrittenStudy
from evokelet.pipeline.loading import load_project
from evokelet.study.parsing import parse

STUDY = {
    "simulate": {"subjects": 2},
    "channels": ["Oz"],
    "conditions": {"vep": {"marker": "1", "rate_hz": 1}, "f8": {"marker": "2", "rate_hz": 8}},
}


def numbers(kind=WrittenStudy, path=(), within=None):
    """Yield each number's path and range. A key of a block by names is "x", a list's item 0."""
    origin, inner = get_origin(kind), get_args(kind)
    if kind in (int, float):
        yield path, within
    elif origin is Annotated:
        yield from numbers(inner[0], path, next((w for w in inner if isinstance(w, Within)), None))
    elif origin in (Union, UnionType):
        for option in inner:
            yield from numbers(option, path)
    elif origin is dict:
        yield from numbers(inner[1], (*path, "x"))
    elif origin is tuple:
        for k, item in enumerate(inner):
            yield from numbers(item, (*path, k if inner[-1] is ... else (k, len(inner))))
    elif is_dataclass(kind):
        for field in fields(kind):
            yield from numbers(field.type, (*path, field.name))


def nested(path, value):
    for key in reversed(path):
        value = {key: value} if isinstance(key, str) else [value] * (key[1] if key else 1)
    return value


def dotted(path):
    return ".".join(str(key[0] if isinstance(key, tuple) else key) for key in path)


def problems(path, value):
    found = []
    parse(WrittenStudy, nested(path, value), "", found)
    return [text for text in found if text.startswith(f"`{dotted(path)}`")]


NUMBERS = dict(numbers())


def test_the_walk_reaches_numbers_in_every_kind_of_place():
    assert {
        *("resample_hz", "band_hz.1", "derived.x.x", "conditions.x.tags_hz.0"),
        *("analyses.tagging.harmonics.x.0", "analyses.chains.sweep.0.u", "clustering.resamples"),
    } < set(map(dotted, NUMBERS))


def test_every_number_has_a_range():
    assert not [dotted(path) for path, within in NUMBERS.items() if not within], "see fields.py"


def test_an_absurd_value_is_refused_with_the_key_the_value_and_the_range():
    for path, within in NUMBERS.items():
        outside = [2 * within.high + 1, within.low - (not within.is_above)]
        for value in (*outside, "1e300", -1e12, 10**400, math.nan, "inf", -math.inf):
            expected = f"`{dotted(path)}` is '{value}', but it should be a number {within}."
            assert problems(path, value) == [expected]


def test_the_ends_of_each_range_are_taken():
    for path, within in NUMBERS.items():
        for value in [within.high] + [within.low] * (not within.is_above):
            assert not problems(path, str(value))


def test_the_manual_states_each_unusual_range():
    usual = set(map(range_of, (Count, Frequency, NonNegative, Number, Positive, Seed)))
    text = (ROOT / "config/README.md").read_text("utf-8")
    stated = dict(re.findall(r"^\| ((?:from|above) .+?) \| (.+) \|$", text, re.MULTILINE))
    for path, within in NUMBERS.items():
        key = next(key for key in reversed(path) if isinstance(key, str) and key != "x")
        assert within in usual or f"{key}`" in stated.get(str(within), ""), (dotted(path), within)


def test_no_list_of_numbers_is_endless():
    for path in (path[:-1] for path in NUMBERS if not isinstance(path[-1], str)):
        (text,) = problems(path, [1] * 1001)
        assert "has 1,001 items, but it takes at most" in text


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("band_hz", [0, 5], "band_hz.0` is '0', but it should be a number from 0.00001"),
        ("band_hz", "fast", "band_hz` is 'fast'. Give [low, high], or 'auto'."),
        ("baseline_ms", [5], "baseline_ms` needs two numbers"),
    ],
)
def test_a_setting_with_several_forms_gets_one_message(key, value, words):
    found = []
    parse(WrittenStudy, {"analyses": {"measures": {key: value}}}, "", found)
    assert len(found) == 1 and words in found[0]


def test_a_simulation_too_large_for_its_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="which is no EEG"):
        Ran(tmp_path, STUDY, {"simulate": {"sfreq_hz": 100, "flashes": 5, "background": 1e6}})


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"simulate": {"subjects": 2, "flashes": 10**6}}, "simulate"),
        ({"conditions": {"vep": {"marker": "1", "rate_hz": 0.001, "train_s": 1e6}}}, "simulate"),
        ({"conditions": {"f": {"marker": "1", "rate_hz": 5000}}}, "conditions.f"),
        (
            {"resample_hz": 1e5, "band_hz": [3, 4e4], "analyses": {"synthesis": {}}},
            "resample_hz",
        ),
        ({"band_hz": [0.001, 20], "analyses": {"chains": {}}}, "band_hz"),
        ({"analyses": {"elements": {"band_hz": [0.001, 60]}}}, "analyses.elements.band_hz"),
        ({"analyses": {"elements": {"sfreq_hz": 50}}}, "analyses.elements.band_hz"),
        (
            {"analyses": {"elements": {"count_band_hz": [0.0001, 48]}}},
            "analyses.elements.count_band_hz",
        ),
        ({"analyses": {"resolution": {"frequencies_hz": [0.001, 9]}}}, "analyses.resolution"),
    ],
)
def test_settings_that_are_too_much_together_are_refused_at_load(changes, key):
    with pytest.raises(InputError, match=f"`studies.a.{key}` (gives|needs|must)"):
        load_project({"studies": {"a": STUDY | changes}}, "c.yaml")


@pytest.mark.parametrize("value", [1e30, -1.0, math.nan, math.inf])
def test_the_python_functions_refuse_them_too(value):
    import mne

    x = np.sin(np.arange(1000) / 9)
    epochs = mne.EpochsArray(1e-5 * x[None, None], mne.create_info(["Oz"], 250, "eeg"))
    calls = {
        "sfreq_hz": lambda: evokelet.read_recording("a.csv", sfreq_hz=value),
        "sfreq": lambda: evokelet.decompose(x, value),
        "band_hz": lambda: evokelet.decompose(x, 250, band_hz=(value, 60)),
        "u": lambda: evokelet.find_chains(x, range(5, 20), u=value),
        "band_hz.0": lambda: evokelet.measure_peaks(epochs, band_hz=(value, value)),
        "reject_uv": lambda: evokelet.measure_peaks(epochs, reject_uv=value),
        "settle_s": lambda: evokelet.measure_steady_state(epochs, 8, settle_s=value),
        "noise_bins.1": lambda: evokelet.measure_tags(epochs, 6, noise_bins=(2, value)),
    }
    for name, call in calls.items():
        with pytest.raises(InputError, match=f"`{name}` is .*, but it should be a number"):
            call()
