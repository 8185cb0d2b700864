"""What `evokelet run` does under a cap of 2 GB, with absurd settings and at the ends of ranges.

Run `python tests/benchmarks/ranges.py [word]` on Linux. A word chooses the cases that hold it.
"""

import os
import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

from evokelet.study.config_file import merged

CAP, PATIENCE_S = 2 * 2**30, 240
VEP, F8 = {"marker": "1", "rate_hz": 1}, {"marker": "2", "rate_hz": 8}
STUDY = {
    "simulate": {"subjects": 1, "sfreq_hz": 500, "flashes": 30},
    "channels": ["Oz"],
    "conditions": {"vep": VEP, "f8": F8},
}
CASES = {  # the analysis to run, an absurd value, and the ends of the range that cost memory
    "analyses.measures.bootstrap": ("measures", 10**9, [100_000]),
    "analyses.entropy.bootstrap": ("entropy", 10**9, [100_000]),
    "analyses.tagging.noise_bins": ("tagging", [2, 10**9], [[1, 2000]]),
    "analyses.measures.band_hz": ("measures", [1e-12, 100], [[1e-5, 1e6]]),
    "analyses.elements.band_hz": ("elements", [1e-12, 60], [[1e-5, 60]]),
    "band_hz": ("synthesis", [1e-12, 20], [[1e-5, 20]]),
    "resample_hz": ("synthesis", 1e12, [1, 100_000]),
    "simulate.sfreq_hz": ("measures", 10**9, [100, 100_000]),
    "analyses.elements.sfreq_hz": ("elements", 1e12, [1, 100_000]),
    "analyses.resolution.sfreq_hz": ("resolution", 1e12, [1e6]),
    "analyses.waveforms.lowpass_hz": ("waveforms", 1e-12, [0.1, 1e6]),
    "conditions.f8.rate_hz": ("measures", 1e12, [0.001, 10_000]),
}


def run(analysis, path, value):
    """Return the seconds, and the last words unless it ran to its end."""
    for key in reversed(path.split(".")):
        value = {key: value}
    study = merged(STUDY | {"analyses": {analysis: {}}}, value)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "c.yaml").write_text(yaml.safe_dump({"studies": {"a": study}}))
        began = time.monotonic()
        process = subprocess.Popen(
            [sys.executable, "-m", "evokelet", "run", "--configfile", "c.yaml", "--cores", "1"],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
        )
        try:
            said = " ".join(process.communicate(timeout=PATIENCE_S)[0].split())
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            said = "still running"
    return time.monotonic() - began, said[-260:] if process.returncode else "ran"


if __name__ == "__main__":
    for path, (analysis, absurd, ends) in CASES.items():
        for value in [absurd, *ends] if "".join(sys.argv[1:]) in path else []:
            seconds, said = run(analysis, path, value)
            print(f"{path}: {value}\t{seconds:.0f} s\t{said}", flush=True)
