"""The flash sequences of Thielen and colleagues (2021): fetching them.

The authors ship five people's recordings inside a wheel of their library. The wheel is never
installed, and none of its code is run or even unpacked.
"""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from evokelet.core.errors import InputError
from evokelet.study.datasets import CVEP_ARRAYS, CVEP_RELEASE

REQUIREMENT = CVEP_RELEASE.replace("-", "==")
SHA256 = "0ced4da61bb46e5aec8b18623d40c0244eebd791554afb21fa5187d7bc3a7889"
BY_HAND = (
    "Or take pyntbci/data/ out of that wheel elsewhere, and name the folder as `cvep.local_copy`."
)


def run(folder: Path) -> None:
    """The folder gets its name last, so a broken fetch leaves none."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.parent, prefix=".fetch-") as temporary:
        wheel = _download(Path(temporary))
        with wheel.open("rb") as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() != SHA256:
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


def _download(folder: Path) -> Path:
    # pip would run a source archive's code to learn its version, so only a wheel will do.
    options = ["--only-binary=:all:", "--no-deps", "--ignore-requires-python", "--no-input"]
    command = [sys.executable, "-m", "pip", "download", *options, "--dest", str(folder)]
    done = subprocess.run(
        [*command, REQUIREMENT],
        input="",
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    print(done.stdout, done.stderr)
    if done.returncode or not (wheels := sorted(folder.glob("*.whl"))):
        said = (done.stderr.strip().splitlines() or ["it gave no wheel"])[-1]
        raise InputError(
            f"pip could not download {REQUIREMENT}, which holds the recordings ({said}). "
            f"Check the network and run the same command again. {BY_HAND}"
        )
    return wheels[0]
