"""The flash sequences of Thielen and colleagues (2021): fetching them, and writing them as FIF.

The authors ship five people's recordings inside a wheel of their library. The wheel is never
installed, and none of its code is run or even unpacked.
"""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self
from zipfile import BadZipFile, ZipFile

import numpy as np

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Bools
from evokelet.core.errors import InputError
from evokelet.core.parts import Needed
from evokelet.study.datasets import CVEP_ARRAYS, cvep_copy, cvep_files

RELEASE = "pyntbci-1.8.3"
"""Later releases lack the recordings."""

SHA256 = "0ced4da61bb46e5aec8b18623d40c0244eebd791554afb21fa5187d7bc3a7889"
CHANNELS = ("Fpz", "T7", "O1", "POz", "Oz", "Iz", "O2", "T8")
SCREEN_HZ = 60
BY_HAND = (
    "Or take pyntbci/data/ out of that wheel elsewhere, and name the folder as `cvep.local_copy`."
)


@dataclass(frozen=True)
class FetchCodes(Step):
    name = "fetch_cvep"
    scope = "file"

    requirement: str
    sha256: str
    folder: str

    @classmethod
    def of(cls, at: Place) -> Self:
        return cls(RELEASE.replace("-", "=="), SHA256, f"{at.project.data}/raw/{at.item}")

    def run(self) -> None:
        """The folder gets its name last, so a broken fetch leaves none."""
        folder = Path(self.folder)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder.parent, prefix=".fetch-") as temporary:
            wheel = self._download(Path(temporary))
            with wheel.open("rb") as stream:
                if hashlib.file_digest(stream, "sha256").hexdigest() != self.sha256:
                    raise InputError(
                        f"{wheel.name} does not match its checksum and was discarded. Run the same "
                        "command again; if it recurs, check the index that pip is set to use."
                    )
            (unpacked := Path(temporary, "data")).mkdir()
            with ZipFile(wheel) as archive:
                for name in CVEP_ARRAYS.values():
                    (unpacked / name).write_bytes(archive.read(f"pyntbci/data/{name}"))
            size_mb = wheel.stat().st_size / 1e6
            shutil.rmtree(folder, ignore_errors=True)
            unpacked.rename(folder)
        print(f"Downloaded {wheel.name} ({size_mb:.0f} MB), checksum correct", file=sys.__stderr__)

    def _download(self, folder: Path) -> Path:
        # pip would run a source archive's code to learn its version, so only a wheel will do.
        options = ["--only-binary=:all:", "--no-deps", "--ignore-requires-python", "--no-input"]
        command = [sys.executable, "-m", "pip", "download", *options, "--dest", str(folder)]
        done = subprocess.run(
            [*command, self.requirement],
            input="",
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        print(done.stdout, done.stderr)
        if done.returncode or not (wheels := sorted(folder.glob("*.whl"))):
            said = (done.stderr.strip().splitlines() or ["it gave no wheel"])[-1]
            raise InputError(
                f"pip could not download {self.requirement}, which holds the recordings ({said}). "
                f"Check the network and run the same command again. {BY_HAND}"
            )
        return wheels[0]


@dataclass(frozen=True)
class WriteCodes(Step):
    """Write the authors' arrays as recordings with markers, which are then read like any lab's."""

    name = "cvep"
    scope = "run"

    source: str
    needed: tuple[Needed, ...]
    files: dict[str, str]

    @classmethod
    def of(cls, at: Place) -> Self:
        sources = (plan.study.cvep for plan in at.project.plans.values())
        copy = next(filter(None, (cvep_copy(source) for source in sources if source)), None)
        source = str(copy or f"{at.project.data}/raw/{RELEASE}")
        needed = [f"{source}/{name}" for name in CVEP_ARRAYS.values()] if copy else [source]
        return cls(source, tuple(map(Needed, needed)), cvep_files(at.project.data))

    def run(self) -> None:
        for subject, file in self.files.items():
            write_recording(Path(self.source, CVEP_ARRAYS[subject]), Path(file))


def write_recording(arrays: Path, file: Path) -> None:
    """Put the trials end to end, with a join between them and a marker at each flash's start."""
    import mne

    try:
        with arrays.open("rb") as stream, np.load(stream, allow_pickle=False) as stored:
            trials, shown, codes, sfreq_hz = (stored[key] for key in ("X", "y", "V", "fs"))
        lights = np.tile(codes[shown] > 0, trials.shape[2] // codes.shape[1])
        raw = mne.io.RawArray(
            np.hstack(trials), mne.create_info(CHANNELS, float(sfreq_hz), "eeg"), verbose="error"
        )
    except (BadZipFile, EOFError, IndexError, KeyError, ValueError):
        raise InputError(
            f"{arrays} is not the file that {RELEASE} holds. Copy it again, or name no copy and "
            "let it download."
        ) from None
    events = [(k * trials.shape[2], "EDGE boundary") for k in range(1, len(trials))]
    samples, labels = zip(*events, *flashes(lights, float(sfreq_hz)), strict=True)
    raw.set_annotations(mne.Annotations(np.array(samples) / sfreq_hz, 0, labels))
    file.parent.mkdir(parents=True, exist_ok=True)
    raw.save(file, overwrite=True, verbose="error")


def flashes(lights: Bools, sfreq_hz: float) -> Iterator[tuple[int, str]]:
    """Yield each flash's first sample and its kind, from trials × samples laid end to end.

    One that starts on a trial's last frame is left out: its length is unknown, and its response
    was not recorded.
    """
    from evokelet.io.events.spans import spans_of

    frame, length = sfreq_hz / SCREEN_HZ, lights.shape[1]
    for k, light in enumerate(lights):
        for start, stop in spans_of(light):
            if start + frame < length:
                yield k * length + int(start), "long" if stop - start > frame else "short"
