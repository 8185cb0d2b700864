import mne
import numpy as np
import pytest
from running import VEP, Ran

from evokelet.core.errors import InputError

CAP = ["Fz", "T3", "O1", "Oz", "O2"]


def write(path, names, bads=(), empty=()):
    """Each channel answers a flash with a step as high as its number in `CAP`."""
    data = np.random.default_rng(list(path.name.encode())).normal(0, 1, (len(names), 2200))
    for name, x in zip(names, data, strict=True):
        x[np.arange(2200) % 100 // 10 == 5] += 10 * (CAP.index(name) + 1 if name in CAP else 0)
        x[:] = np.nan if name in empty else x
    raw = mne.io.RawArray(1e-6 * data, mne.create_info(names, 100, "eeg"), verbose="error")
    raw.info["bads"] = list(bads)
    raw.set_annotations(mne.Annotations(np.arange(1, 21), 0, "flash")).save(path, verbose="error")


def run(folder, files, **settings):
    rows = "".join(f"{file[0]},{folder / file}\n" for file in files)
    (folder / "s.csv").write_text("subject,file\n" + rows)
    study = {"recordings": str(folder / "s.csv"), "channels": "all", "conditions": {"vep": VEP}}
    return Ran(folder, study | settings)


def steps(ran, subject):
    averages = ran.evokeds(subject)
    mean = averages.mean("vep")
    heights = (mean[:, 50:60].mean(axis=1) - mean[:, :40].mean(axis=1)) / 10
    return dict(zip(averages.channels, heights.round().tolist(), strict=True))


def test_all_is_each_subjects_scalp_channels_less_those_excluded(tmp_path):
    write(tmp_path / "a_raw.fif", [*CAP, "VEOG", "A1"])
    write(tmp_path / "b_raw.fif", CAP[1:])
    exclude = [{"subject": "b", "channel": c, "reason": "loose"} for c in ("O2", "O22")]
    ran = run(tmp_path, ["a_raw.fif", "b_raw.fif"], derived={"back": CAP[2:]}, exclude=exclude)
    assert steps(ran, "a") == {"Fz": 1, "T7": 2, "O1": 3, "Oz": 4, "O2": 5, "back": 4}
    assert list(steps(ran, "b")) == ["T7", "O1", "Oz", "back"]
    assert ran.quality["warning"].str.contains("no such channel. Did you mean 'O2'").sum() == 1


def test_a_channel_that_one_file_cannot_give_is_left_out_with_a_warning(tmp_path):
    write(tmp_path / "a1_raw.fif", [*CAP, "VEOG"], bads=["Fz"], empty=["O1"])
    write(tmp_path / "a2_raw.fif", ["VEOG", *CAP[3::-1]])
    ran = run(tmp_path, ["a1_raw.fif", "a2_raw.fif"], channels=["ALL", "VEOG"])
    assert steps(ran, "a") == {"T7": 2, "Oz": 4, "VEOG": 0}
    assert sorted(ran.quality.query("check == 'left out'")["channel"]) == ["Fz", "O1", "O2"]
    assert list(ran.epochs["used"]) == [40]


def test_all_is_refused_where_there_is_no_cap(tmp_path):
    write(tmp_path / "a_raw.fif", ["left", "right"])
    with pytest.raises(InputError, match=r"no usable channel .* List the `channels`"):
        run(tmp_path, ["a_raw.fif"])
    with pytest.raises(InputError, match="a simulated cohort has no cap"):
        Ran(tmp_path, {"simulate": {"subjects": 1}, "channels": "all", "conditions": {"vep": VEP}})
