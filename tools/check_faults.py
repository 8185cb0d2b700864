"""Kill runs at random moments, fill a disk, and check that the same command finishes each.

    python tools/check_faults.py [--kills 10] [--seed 0] [--no-full-disk]

Each trial starts from a finished study and adds a subject and a changed setting, so that there
are recordings and a stored version to harm. The full disk is a small tmpfs, which needs root or
user namespaces.
"""

import argparse
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUN = [sys.executable, "-m", "evokelet", "run", "--cores", "2"]
CONFIG = """studies:
  lab:
    recordings: sheet.tsv
    channels: [Oz]
    conditions: {vep: {marker: flash, rate_hz: 1}, f8: {marker: flash, rate_hz: 8}}
    averaging: {epochs: %d}
    analyses: {measures: {}}
"""


def write_study(folder: Path, subjects: int, epochs: int) -> None:
    """Write the config and the sheet."""
    (folder / "config").mkdir(exist_ok=True)
    (folder / "config/config.yaml").write_text(CONFIG % epochs, "utf-8")
    rows = [f"p{k}\trecordings/p{k}.edf\n" for k in range(1, subjects + 1)]
    (folder / "sheet.tsv").write_text("subject\tfile\n" + "".join(rows), "utf-8")


def run(folder: Path, *options: str, check: bool = True) -> subprocess.CompletedProcess[str]:
    """Run the workflow to its end."""
    done = subprocess.run(
        [*RUN, *options], cwd=folder, capture_output=True, encoding="utf-8", check=False
    )
    if check and done.returncode:
        sys.exit(f"The run failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return done


def content(folder: Path, pattern: str) -> dict[str, bytes]:
    """Return the bytes of the files that match."""
    return {str(f.relative_to(folder)): f.read_bytes() for f in folder.glob(pattern) if f.is_file()}


def protected(folder: Path) -> dict[str, bytes]:
    """Return the recordings and the first version."""
    return content(folder, "recordings/*") | content(folder, "results/lab/versions/0001/**/*")


def check_finish(folder: Path, start: Path, unbroken: Path, what: str) -> None:
    """Finish a broken run with the documented commands, and compare it with the unbroken one."""
    whole = set(content(unbroken, "results/lab/versions/**/*"))
    left = set(content(folder, "results/lab/versions/**/*"))
    run(folder, "--unlock")
    run(folder)
    tables = "results/lab/**/tables/*.tsv"
    faults = {
        "half a version was left": left
        not in (whole, set(content(start, "results/lab/versions/**/*"))),
        "the tables differ": content(folder, tables) != content(unbroken, tables),
        "the report is cut short": not (folder / "results/lab/report.html")
        .read_text("utf-8")
        .endswith("</html>"),
        "a recording or a stored version changed": protected(folder) != protected(start),
    }
    if found := [text for text, is_wrong in faults.items() if is_wrong]:
        sys.exit(f"{what}: {'; '.join(found)}")
    print(f"{what}: finished with the same tables")


def kill_after(folder: Path, seconds: float) -> bool:
    """Start a run in its own process group and kill that group. Tell whether it was still on."""
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(RUN, cwd=folder, stdout=quiet, stderr=quiet, start_new_session=True)
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        return True
    return False


def fill_disk(folder: Path) -> None:
    """Run with the results on a disk that fills up, and then move them to one with room."""
    size = sum(map(len, content(folder, "results/**/*").values())) + 2**19
    script = (
        f"mv results roomy && mkdir results && mount -t tmpfs -o size={size} none results && "
        'cp -a roomy/. results && rm -r roomy && { "$@" >log 2>&1; cp -a results roomy; }'
    )
    unshare = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else [])]
    subprocess.run([*unshare, "sh", "-c", script, "sh", *RUN], cwd=folder, check=True)
    (folder / "results").rmdir()
    (folder / "roomy").rename(folder / "results")
    if "the disk is full" not in (log := (folder / "log").read_text("utf-8")):
        sys.exit(f"The run did not say that the disk was full:\n{log[-3000:]}")


def main() -> None:
    """Run the trials."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-full-disk", action="store_true")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        start, unbroken, trial = (Path(scratch, name) for name in ("start", "unbroken", "trial"))
        lab = Path(__file__).parents[1] / "tests" / "lab.py"
        subprocess.run([sys.executable, lab, start / "recordings"], check=True)
        write_study(start, 2, 30)
        run(start)
        write_study(start, 3, 25)
        began = time.monotonic()
        run(Path(shutil.copytree(start, unbroken)))
        seconds, chance = time.monotonic() - began, random.Random(args.seed)
        for k in range(args.kills):
            moment = seconds * (k + chance.random()) / args.kills
            while not kill_after(Path(shutil.copytree(start, trial)), moment):
                moment *= 0.9
                shutil.rmtree(trial)
            check_finish(trial, start, unbroken, f"killed at {moment:.1f} s of {seconds:.1f}")
            shutil.rmtree(trial)
        if not args.no_full_disk:
            fill_disk(Path(shutil.copytree(start, trial)))
            check_finish(trial, start, unbroken, "full disk")


if __name__ == "__main__":
    main()
