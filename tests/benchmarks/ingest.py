"""Time and memory of ingesting six of 64 channels at 5 kHz: one hour, against a tenth of it.

Run `python tests/benchmarks/ingest.py`. It needs 3 GB in the temporary folder, and prints rows of
a Markdown table. Each ingest runs in a process of its own, so that its peak memory is its own.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

SFREQ, USED = 5000, ("O1", "Oz", "O2", "P3", "Pz", "P4")
LABELS = [*USED, *(f"E{k}" for k in range(58))]
LIMIT_GB = 1.5


def write_edf(path, seconds):
    fields = [(80, ""), (8, "uV"), (8, -3200), (8, 3200), (8, -32000), (8, 32000), (80, "")]
    head = f"{0:<168}01.01.2000.00.00{256 * 66:<8}{'EDF+C':44}{seconds:<8}{1:<8}{65:<4}"
    head += "".join(f"{label:16}" for label in [*LABELS, "EDF Annotations"])
    head += "".join(f"{cell:<{width}}" * 65 for width, cell in fields)
    head += f"{SFREQ:<8}" * 64 + f"{32:<8}" + " " * 32 * 65
    record = np.random.default_rng(0).normal(0, 1000, (64, SFREQ)).astype("<i2").tobytes()
    with path.open("wb") as file:
        file.write(head.encode())
        for second in range(seconds):
            file.write(record)
            file.write(f"+{second}\x14\x14\0+{second}.5\x14flash\x14\0".encode().ljust(64, b"\0"))


def ingest(path):
    from evokelet.core.filters import Filters
    from evokelet.io.settings import Derivation, Run
    from evokelet.pipeline.steps.ingest import run
    from evokelet.preprocess.settings import Ingest

    start, wanted = time.process_time(), {"derivation": Derivation(channels=USED), "in_use": USED}
    settings = Ingest(subject="1", runs=(Run(file=path),), filters=Filters(0.1), **wanted)
    run(Path(path).with_name("signal"), settings, ())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(time.process_time() - start, peak * (1 if sys.platform == "darwin" else 1024) / 1e9)


def measure(seconds):
    with TemporaryDirectory() as folder:
        write_edf(path := Path(folder, "long.edf"), seconds)
        return map(float, subprocess.check_output([sys.executable, __file__, path]).split())


def main():
    (short_s, short_gb), (long_s, long_gb) = measure(360), measure(3600)
    print("| Ingest, 6 of 64 channels at 5 kHz, EDF+ | CPU time | Memory |\n|---|---|---|")
    print(f"| 6 minutes | {short_s:.1f} s | {short_gb:.2f} GB |")
    print(f"| 1 hour | {long_s:.1f} s, {long_s / short_s:.1f} times as long | {long_gb:.2f} GB |")
    return int(long_gb > LIMIT_GB)


if __name__ == "__main__":
    sys.exit(ingest(sys.argv[1]) if sys.argv[1:] else main())
