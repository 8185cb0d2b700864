"""Which verdicts of the default run depend on the simulator's seed, and what noise alone gives.

Run it as `python tests/benchmarks/claim_seeds.py [SEEDS]`. Each study takes the seeds that follow
its own, two by default. A seed costs about two minutes of CPU.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml

sys.path.insert(0, str(Path(__file__).parents[1]))

from judging import judged
from running import Ran

CONFIG = Path(__file__).parents[2] / "config" / "config.yaml"
NOISE = {"response": 0, "background": 0, "pink_uv": 10, "alpha_uv": 8}


def at_seed(name, study, seed):
    """Leave out what no claim reads."""
    analyses = {k: v for k, v in study["analyses"].items() if k != "measures" or name == "model"}
    analyses |= {"chains": {}} if "chains" in analyses else {}
    with tempfile.TemporaryDirectory() as folder:
        ran = Ran(folder, study | {"analyses": analyses}, {"simulate": {"seed": seed}})
        return judged(ran).rename_axis("id").assign(seed=seed)


def main(seeds):
    studies = yaml.safe_load(CONFIG.read_bytes())["studies"]
    for name in ("model", "formation", "elements-vep", "elements-ssvep"):
        first = studies[name]["simulate"]["seed"] + 1
        rows = pd.concat(at_seed(name, studies[name], first + k) for k in range(seeds))
        for key, own in rows.groupby("id", sort=False):
            for row in own.itertuples():
                verdicts = f"{row.verdict}; without a response, {row.without_response}"
                print(f"{key}, seed {row.seed}: {verdicts}. {row.observed}", flush=True)
    formation = studies["formation"]
    formation |= {"simulate": formation["simulate"] | NOISE, "analyses": {"synthesis": {}}}
    for row in at_seed("formation", formation, formation["simulate"]["seed"]).itertuples():
        verdicts = f"{row.verdict}; its null, {row.without_response}"
        print(f"{row.Index}, 1/f noise alone: {verdicts}. {row.observed}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 2)
