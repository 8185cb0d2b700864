"""A damaged file is read or refused with a plain message, and nothing else is printed."""

import numpy as np
import pytest
import writers
from readers.test_brainvision import binary
from readers.test_spans import SAVED, epoched, marker_table, matrix, overlapping
from scipy.io import savemat
from writers import DATA, FLASHES, NAMES, SFREQ

from evokelet import InputError, read_recording
from evokelet.cli import main

TRIALS = 24


def status(path):
    rows = [*DATA, writers.pulses(FLASHES, 10)]
    return writers.edf(path, rows, [*NAMES, "Status"], step=[0.1, 0.1, 0.1, 1])


def counted(path):
    head, *rows = writers.csv_text().splitlines()
    lines = [f"package,{head}", *(f"{k % 256},{row}" for k, row in enumerate(rows[:600]))]
    return writers.text(path, "\n".join(lines))


def mat(path):
    savemat(path, {"eeg": DATA})
    return path


def beside(path):
    marker_table(path.with_name("sub-1_events.tsv"))
    writers.text(path.with_name("sub-1_channels.tsv"), "name\ttype\nO1\tEEG\nOz\tEEG\n")
    return writers.edf(path)


WRITERS = {name: SAVED[name] for name in ("a.edf", "a.vhdr", "a.set", "a.xdf")} | {
    "a.bdf": status,
    "sub-1_eeg.edf": beside,
    "b.vhdr": binary,
    "fdt.set": lambda p: writers.eeglab(p, fdt=True),
    "epochs.set": lambda p: epoched(p, *overlapping()),
    "a.csv": counted,
    "a.npy": matrix,
    "a.mat": mat,
}


def damaged(content, rng):
    """Cut a file short, or overwrite a few bytes, most often near its ends where headers are."""
    reach = rng.choice([300, 1500, len(content)])
    at = int(rng.integers(min(reach, len(content))))
    at = at if rng.random() < 0.7 else len(content) - 1 - at
    if rng.random() < 0.3:
        return content[:at]
    size = int(rng.choice([1, 2, 8, 64]))
    junk = [rng.bytes(size), b"9" * size, bytes(size), b"\xff" * size][rng.integers(4)]
    return content[:at] + junk + content[at + size :]


@pytest.mark.parametrize(("at", "value"), [(176, 99), (176, 14), (145, 8)])
def test_bytes_that_would_crash_scipy_are_found_first(tmp_path, at, value):
    """The type of the samples is unknown or a matrix, or an imaginary part is promised."""
    content = bytearray(mat(tmp_path / "a.mat").read_bytes())
    content[at] = value
    (tmp_path / "a.mat").write_bytes(content)
    with pytest.raises(InputError, match="cut short or garbled"):
        read_recording(tmp_path / "a.mat", sfreq_hz=SFREQ, channel_names=NAMES)


@pytest.mark.parametrize("name", WRITERS)
def test_cut_and_garbled_copies_end_plainly(tmp_path, capsys, recwarn, caplog, name):
    path = WRITERS[name](tmp_path / name)
    options = ["--sfreq-hz", str(SFREQ), "--channel-names", ",".join(NAMES)]
    command = ["inspect", str(path), *(options if path.suffix in (".npy", ".mat") else [])]
    files, rng, refused = sorted(tmp_path.iterdir()), np.random.default_rng(3), 0
    for trial in range(TRIALS):
        file = files[trial % len(files)]
        whole = file.read_bytes()
        file.write_bytes(damaged(whole, rng))
        code, said = main(command), capsys.readouterr().err
        assert (code, tmp_path.name in said) in [(0, False), (1, True)]
        assert "Traceback" not in said + caplog.text
        refused += code
        file.write_bytes(whole)
    assert refused
    assert not [
        str(warning.message) for warning in recwarn if warning.category is not ResourceWarning
    ]
