"""A method that does not fit a recording says so, and names another way."""

from dataclasses import replace

import pytest
from faulty_cap import EVERYTHING, cap, run

from evokelet.core.errors import InputError
from evokelet.report.text.cleaning import cleaning_methods


def few():
    whole, names = cap(16, 40), ["O1", "Oz", "O2"]
    return replace(whole, names=names, data=whole.data[[whole.names.index(n) for n in names]])


def unplaced():
    return replace(cap(32, 40), names=["Oz", "O2", *(f"Ch{k}" for k in range(3, 33))])


def short():
    return cap(16, 15)


@pytest.mark.parametrize(
    ("recording", "cleaning", "words"),
    [
        (few, {"bad_channels": "interpolate"}, "needs 16 scalp channels.*Name bad channels in"),
        (few, {"eyes": "ica"}, "ICA needs 8.*`eyes: regression`"),
        (few, {"epochs": "repair"}, "needs 16.*`epochs: reject`"),
        (few, {"eyes": "regression"}, "needs an EOG channel.*`eyes: ica`"),
        (few, {"eyes": "regression", "eye_channels": "VEOG"}, "VEOG"),
        (unplaced, {"bad_channels": "interpolate"}, "Give the cap's `montage`"),
        (unplaced, {"eyes": "ica"}, "no good channel with a position near the eyes"),
        (short, {"eyes": "ica"}, "ICA needs 30 s, and there are 15"),
        (short, {"epochs": "reject"}, "needs 20 epochs that do not overlap.*`averaging.reject_uv`"),
    ],
)
def test_it_stops_the_run(tmp_path, recording, cleaning, words):
    with pytest.raises(InputError, match=words):
        run(tmp_path, recording(), **cleaning)


def test_it_is_skipped_aloud_where_the_study_allows(tmp_path):
    ran = run(tmp_path, few(), {"averaging": {"skip_missing": True}}, **EVERYTHING)
    assert {f"{step} skipped" for step in EVERYTHING} <= ran.warned
    assert list(ran.cleaning.query("action == 'skipped'")["step"]) == list(EVERYTHING)
    (text,) = cleaning_methods(ran.study, ran.frames)
    assert text.count("could not be used for 1 of 1") == 3
    assert not any(library in text for library in ("pyprep", "Picard", "Jas"))


@pytest.mark.parametrize(
    ("said", "words"),
    [
        ({"subject": "b", "bad_channels": "Oz"}, "'b', who is no subject"),
        ({"subject": "a"}, "names nothing"),
        ({"subject": "a", "bad_channels": "Oz", "good_channels": "oz"}, "twice"),
        ({"subject": "a", "bad_channels": "Ozz"}, "Did you mean 'Oz'"),
        ({"subject": "a", "bad_channels": "Oz", "file": "b.fif"}, "as its `file`: a_raw.fif"),
        ({"subject": "a", "keep_components": 4}, "numbered 0 to 3"),
    ],
)
def test_overruling_in_vain_is_an_error(tmp_path, said, words):
    cleaning = {"bad_channels": "interpolate", "eyes": "ica", "components": 4, "overrule": said}
    with pytest.raises(InputError, match=words):
        run(tmp_path, cap(16, 32), **cleaning)


def test_without_cleaning_the_worst_channel_is_named_and_a_common_fault_is_told_once(tmp_path):
    faulty = cap(32, 15).with_bad_channels()
    faulty.data[:, 1::4] += 100
    faulty.data[:, 3::4] -= 100
    ran = run(tmp_path, faulty, {"channels": "all", "averaging": {"skip_missing": True}})
    warnings = ran.quality["warning"]
    assert warnings.str.contains(r"reject the most are O2 .*`cleaning` repair").any()
    assert list(warnings[warnings.str.contains("Mains")].str[:16]) == ["31 channels fail"]
