"""The flash sequences of Thielen and colleagues (2021): fetching them.

The authors ship five people's recordings inside a wheel of their library. The wheel is never
installed, and none of its code is run or even unpacked.
"""

import hashlib
import html
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urljoin
from zipfile import ZipFile

import requests

from evokelet.core.errors import InputError
from evokelet.study.datasets import CVEP_ARRAYS, CVEP_RELEASE

SHA256 = "0ced4da61bb46e5aec8b18623d40c0244eebd791554afb21fa5187d7bc3a7889"
TIMEOUT_S = 60


def run(folder: Path) -> None:
    """The folder gets its name last, so a broken fetch leaves none."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.parent, prefix=".fetch-") as temporary:
        _download(wheel := Path(temporary, "wheel"))
        with wheel.open("rb") as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() != SHA256:
                raise InputError(
                    f"The wheel of {CVEP_RELEASE} does not match its checksum and was discarded. "
                    "Run the same command again; if it recurs, check PIP_INDEX_URL."
                )
        (unpacked := Path(temporary, "data")).mkdir()
        with ZipFile(wheel) as archive:
            for name in CVEP_ARRAYS.values():
                (unpacked / name).write_bytes(archive.read(f"pyntbci/data/{name}"))
        size_mb = wheel.stat().st_size / 1e6
        shutil.rmtree(folder, ignore_errors=True)
        unpacked.rename(folder)
    print(f"Downloaded {CVEP_RELEASE} ({size_mb:.0f} MB), checksum correct", file=sys.__stderr__)


def _download(wheel: Path) -> None:
    """Use the index that PIP_INDEX_URL names, or else the one that pip knows, if there is a pip."""
    if index := os.environ.get("PIP_INDEX_URL"):
        _from_index(index.rstrip("/"), wheel)
        return
    # pip would run a source archive's code to learn its version, so only a wheel will do.
    options = ["--only-binary=:all:", "--no-deps", "--ignore-requires-python", "--no-input"]
    options += ["--dest", str(wheel.parent), CVEP_RELEASE.replace("-", "==")]
    subprocess.run([sys.executable, "-m", "pip", "download", *options], capture_output=True)
    if not (found := next(wheel.parent.glob("*.whl"), None)):
        raise _failure("PIP_INDEX_URL is not set, and pip is missing or did not get it")
    found.rename(wheel)


def _from_index(index: str, wheel: Path) -> None:
    """Follow the wheel's link on its project's page of a package index (PEP 503)."""
    link = rf"""href=["']((?:[^"']*/)?{re.escape(CVEP_RELEASE)}-[^"'/]*\.whl[^"']*)"""
    try:
        page = _get(f"{index}/{CVEP_RELEASE.partition('-')[0]}/")
        if not (found := re.search(link, page.text, re.IGNORECASE)):
            raise _failure("the package index does not list it")
        with _get(urljoin(page.url, html.unescape(found[1]))) as answer, wheel.open("wb") as file:
            file.writelines(answer.iter_content(2**20))
    except requests.RequestException as error:  # whose text may hold the index's password
        raise _failure(type(error).__name__) from None


def _get(url: str) -> requests.Response:
    verify = os.environ.get("PIP_CERT") or True
    answer = requests.get(url, stream=True, timeout=TIMEOUT_S, verify=verify)
    if not answer.ok:
        raise _failure(f"HTTP status {answer.status_code}")
    return answer


def _failure(cause: str) -> InputError:
    return InputError(
        f"The wheel of {CVEP_RELEASE}, which holds the recordings, could not be downloaded "
        f"({cause}). Check the network, or name a package index in PIP_INDEX_URL, and run the same "
        "command again. Or take pyntbci/data/ out of that wheel elsewhere, and name the folder as "
        "`cvep.local_copy`."
    )
