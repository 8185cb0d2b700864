"""A clinic's export, with a column for each eye and replicate."""

import numpy as np
import pandas as pd
import pytest

from evokelet.core.errors import InputError
from evokelet.io.formats import wide
from evokelet.io.opening import open_recording
from evokelet.io.settings import ReaderOptions


def write(path, names, first_ms=0):
    values = np.random.default_rng(0).normal(size=(100, len(names))).round(3)
    table = pd.DataFrame(values, columns=names)
    table.insert(0, "Time (ms)", first_ms + 2 * np.arange(100))
    table.to_csv(path, index=False)
    return table


@pytest.mark.parametrize(
    ("labels", "pattern"),
    [
        (["RE_1", "LE_1", "RE_2"], "{eye}_{replicate}"),
        (["OD1", "OS12"], "{eye}{replicate}"),
        (["Right eye", "Left eye"], "{eye}"),
        (["OD O1 1", "OS Oz 2"], "{eye} {channel} {replicate}"),
        (["O1", "Oz", "O2"], None),
        (["Oz", "LE", "RE"], None),
    ],
)
def test_a_pattern_is_guessed_only_from_eyes(labels, pattern):
    assert wide.guessed(labels) == pattern
    assert not pattern or list(wide.fitting(pattern, labels)) == labels


def test_an_eyes_replicates_lie_end_to_end_by_channel(tmp_path):
    names = ["OD_Oz_1", "OD_O1_1", "OS_Oz_1", "OS_O1_1", "OD_O1_2", "OD_Oz_2"]
    table = write(path := tmp_path / "a.csv", names, first_ms=-20)
    source = open_recording(path, ReaderOptions(columns="OD_{channel}_{replicate}"))
    assert source.labels == ["Oz", "O1"]
    assert source.zeros_s == pytest.approx([0.02, 0.22])
    expected = [np.r_[table[f"OD_{site}_1"], table[f"OD_{site}_2"]] for site in source.labels]
    np.testing.assert_allclose(source.read([0, 1], 0, 200), expected)


def test_a_copied_replicate_counts_once(tmp_path):
    table = write(path := tmp_path / "a.csv", ["RE_1", "RE_2"])
    table.assign(RE_2=table["RE_1"]).to_csv(path, index=False)
    source = open_recording(path, ReaderOptions(columns="RE_{replicate}"))
    assert len(source.events) == 1
    assert "RE_2 is a copy" in source.notes[0]


def test_a_pattern_that_fits_no_column_is_refused(tmp_path):
    write(path := tmp_path / "a.csv", ["RE_1", "LE_1"])
    with pytest.raises(InputError, match=r"\(RE_1, LE_1\) fits .* Correct `reading.columns`"):
        open_recording(path, ReaderOptions(columns="{eye}-{replicate}"))
