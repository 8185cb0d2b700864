import subprocess
import sys

import numpy as np
import pytest
from vendor_writers import mff
from writers import DATA, NAMES, SAMPLES, edf, noise, pybv, raw

from evokelet import InputError
from evokelet.io.settings import Derivation, Run
from evokelet.preprocess.loading import load_run


@pytest.mark.parametrize(
    ("reference", "excluded", "rows"),
    [("linked-ears", (), [4, 5]), ("Fz", (), [3]), ("average", ("O2",), [0, 1, 3])],
)
def test_a_new_reference_is_the_mean_of_its_channels(tmp_path, reference, excluded, rows):
    data = noise(6, SAMPLES)
    path = edf(tmp_path / "a.edf", data, [f"EEG {n}-REF" for n in (*NAMES, "Fz", "A1", "A2")])
    wanted = Derivation(channels=NAMES, reference=(reference,), excluded=excluded)
    taken = load_run(Run(file=str(path)), wanted)
    np.testing.assert_allclose(
        taken.recording.data_uv, data[:3] - data[rows].mean(axis=0), atol=1e-3
    )


def test_channels_against_different_ears_cannot_be_re_referenced(tmp_path):
    path = edf(tmp_path / "a.edf", DATA, ["O1-A1", "Oz-A1", "O2-A2"])
    with pytest.raises(InputError, match=r"O2-A2 \(against A2, 250 Hz\) were not recorded"):
        load_run(Run(file=str(path)), Derivation(channels=NAMES, reference=("average",)))


def taken(path, channels=("Oz",), **settings):
    return load_run(Run(file=str(path)), Derivation(channels=channels, **settings))


def warnings_of(intake):
    return {(f.code, f.channel): f.warning for f in intake.checks if f.warning}


def test_a_channel_that_is_its_own_reference_gets_a_warning(tmp_path):
    warned = warnings_of(taken(edf(tmp_path / "a.edf", DATA, NAMES), reference=("Oz",)))
    assert "nothing is left" in warned["reference", "Oz"]


BIOSEMI = [f"{bank}{k}" for bank in "ABCD" for k in range(1, 33)]
CAPS = {
    "biosemi": (BIOSEMI, "A23", ["EXG1", "EXG2"]),
    "egi": ([f"E{k}" for k in range(1, 129)], "E75", ["ECG"]),
    "10-5": (
        ["EEG Oz", "EEG POO1h", "EEG OI2h", "EEG AFF5h", "EEG I1"],
        "Oz",
        ["M1", "VEOG", "E1"],
    ),
}


@pytest.mark.parametrize("cap", CAPS)
def test_an_average_takes_all_eeg_channels_whatever_its_labels(tmp_path, cap):
    scalp, oz, others = CAPS[cap]
    data = noise(len(scalp) + len(others), SAMPLES)
    path = edf(tmp_path / "a.edf", data, scalp + others)
    got = taken(path, rename={oz: "Oz"}, reference=("average",))
    row = next(k for k, label in enumerate(scalp) if label.endswith(oz))
    expected = data[row] - data[: len(scalp)].mean(axis=0)
    np.testing.assert_allclose(got.recording.data_uv[0], expected, atol=1e-3)
    assert got.reference == f"average of {len(scalp)} channels"
    if cap != "10-5":
        right, forward, _ = got.positions_m["Oz"]
        assert abs(right) < 0.005
        assert forward < -0.07


def test_on_a_lettered_cap_a1_and_a2_are_no_ears(tmp_path):
    data = noise(34, SAMPLES)
    path = edf(tmp_path / "a.bdf", data, [*BIOSEMI[:32], "EXG1", "EXG2"])
    with pytest.raises(InputError, match=r"not the ears.*EXG1"):
        taken(path, ("A23",), reference=("linked-ears",))
    got = taken(path, ("A23",), reference=("linked-ears",), rename={"EXG1": "A1", "EXG2": "A2"})
    np.testing.assert_allclose(got.recording.data_uv[0], data[22] - data[32:].mean(0), atol=1e-3)


def test_a_montage_says_which_channels_are_on_the_scalp(tmp_path):
    data = noise(4, SAMPLES)
    path = edf(tmp_path / "a.edf", data, ["Oz", "Pz", "left", "right"])
    assert "leaves out left, right" in str(taken(path, reference=("average",)).checks)
    (file := tmp_path / "cap.sfp").write_text("left -7 0 6\nPz 0 -7 6\nOz 0 -9 1\nCz 0 0 9\n")
    got = taken(path, ("left",), reference=("average",), montage=str(file))
    np.testing.assert_allclose(got.recording.data_uv[0], data[2] - data[:3].mean(0), atol=1e-3)
    assert got.positions_m["left"][0] < -0.05
    with pytest.raises(InputError, match="has none of its channels"):
        taken(path, montage="biosemi128")
    with pytest.raises(InputError, match="Did you mean 'biosemi128'"):
        taken(path, montage="biosemi-128")


def test_the_recorded_reference_is_a_channel_of_zeros(tmp_path):
    true = noise(4, SAMPLES)
    path = edf(tmp_path / "a.edf", true[:3] - true[3], ["Oz", "Pz", "Cz"])
    assert "recorded_reference" in warnings_of(taken(path, reference=("average",)))["reference", ""]
    got = taken(path, ("Oz", "Fz"), reference=("average",), recorded_reference="Fz")
    np.testing.assert_allclose(got.recording.data_uv, true[[0, 3]] - true.mean(0), atol=1e-3)
    assert not warnings_of(got)
    got = taken(path, reference=("average",), recorded_reference="Cz")
    assert "holds a signal" in warnings_of(got)["reference", "Cz"]


def test_an_ear_that_the_labels_name_as_reference_can_be_linked(tmp_path):
    true = noise(3, SAMPLES)
    path = edf(tmp_path / "a.edf", true[:2] - true[2], ["Oz-A1", "A2-A1"])
    got = taken(path, reference=("linked-ears",))
    np.testing.assert_allclose(got.recording.data_uv[0], true[0] - true[1:].mean(0), atol=1e-3)
    assert (taken(path).reference, got.reference) == ("A1", "A1 and A2")


@pytest.mark.parametrize("recorded", [None, "Cz"])
def test_the_vertex_that_egi_stores_counts_once_and_is_not_flat(tmp_path, recorded):
    path = mff(tmp_path / "a.mff")
    got = taken(path, ("E2",), reference=("average",), recorded_reference=recorded)
    expected = DATA[1] - np.resize(DATA, (32, SAMPLES)).sum(axis=0) / 33
    np.testing.assert_allclose(got.recording.data_uv[0], expected, atol=1e-3)
    assert not warnings_of(got)


def test_biosemi_without_a_reference_is_warned_of(tmp_path):
    data = np.vstack([DATA, np.full(SAMPLES, 2**20)])
    path = edf(tmp_path / "a.bdf", data, [*NAMES, "Status"], step=[0.1, 0.1, 0.1, 1])
    assert "against CMS" in warnings_of(taken(path))["reference", ""]
    assert not warnings_of(taken(path, reference=("O1",)))
    assert not warnings_of(taken(path, recorded_reference="Fz"))


def test_reference_electrodes_are_checked_and_their_bad_spans_count(tmp_path):
    made = raw(np.vstack([DATA, 0 * DATA[0]]), [*NAMES, "Fz"])
    made.info["bads"] = ["O2"]
    made.annotations.append(4, 1, "BAD_pop", ch_names=[["O1"]])
    made.save(path := tmp_path / "a_raw.fif", verbose="error")
    assert set(warnings_of(taken(path, reference=("Fz",)))) == {("flat", "Fz")}
    assert set(warnings_of(taken(path, reference=("O2",)))) == {("marked bad", "O2")}
    assert ("flat", "Fz") in warnings_of(taken(path, reference=("average",)))
    assert taken(path, reference=("O1",)).recording.segments == ((0, 1000), (1250, SAMPLES))
    assert taken(path, reference=("Fz",)).recording.segments == ((0, SAMPLES),)


def test_a_header_that_gives_different_references_is_not_re_referenced(tmp_path):
    path = pybv(tmp_path / "a.vhdr")
    path.write_text(path.read_text().replace("=O1,,", "=O1,A1,").replace("=Oz,,", "=Oz,A2,"))
    with pytest.raises(InputError, match=r"O1 \(against A1.* and Oz \(against A2.* not recorded"):
        taken(path, reference=("O1",))


def test_a_plain_edf_needs_no_mne(tmp_path):
    code = (
        "import sys; from evokelet.preprocess.loading import *\n"
        "load_run(Run(file=sys.argv[1]), Derivation(channels=('Oz',), reference=('average',)))\n"
        "sys.exit('mne' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, edf(tmp_path / "a.edf")], check=True)
