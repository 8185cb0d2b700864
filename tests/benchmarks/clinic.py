"""Hold the results of config/clinic.yaml against plain peak picking, which uses no evokelet.

python tests/benchmarks/clinic.py RESULTS/clinic, with EVOKELET_DATA set.
"""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd

DATA = Path(os.environ["EVOKELET_DATA"], "clinic")
MEASURES = ["latency_ms", "peak_to_peak_uv"]


def p50(trace):
    """The highest sample in 35–80 ms, over the lowest between 15 ms and it."""
    ms = trace.loc[35:80].idxmax()
    return ms, trace[ms] - trace.loc[15:ms].min()


def icc(x):
    """Shrout and Fleiss's ICC(2,1) of people × occasions."""
    n, k = x.shape
    people, occasions = k * x.mean(1).var(ddof=1), n * x.mean(0).var(ddof=1)
    rest = x - x.mean(1, keepdims=True) - x.mean(0) + x.mean()
    error = (rest**2).sum() / ((n - 1) * (k - 1))
    return (people - error) / (people + (k - 1) * error + k * (occasions - error) / n)


def compare(tables, eye):
    people = pd.read_csv(DATA / "people.tsv", sep="\t")
    means, pairs = {}, {}
    for one in people.itertuples():
        traces = pd.read_csv(DATA / one.file, index_col=0).filter(like=eye).T.drop_duplicates().T
        if one.group == "normal" and one.visit == 1:
            means[one.subject] = p50(traces.mean(axis=1))
        if traces.shape[1] > 1:
            pairs.setdefault(one.subject, [p50(traces.iloc[:, k]) for k in (0, 1)])
    plain = pd.DataFrame(means, index=MEASURES).T
    peaks = pd.read_csv(tables / "peaks.tsv", sep="\t", index_col="subject")
    own = peaks.query(f"component == 'P50' and condition == 'perg/visit1/{eye}'").loc[plain.index]
    retest = pd.read_csv(tables / "retest.tsv", sep="\t")
    retest = retest.query(f"within == 'component=P50' and condition == 'perg/{eye}'")
    for k, name in enumerate(MEASURES):
        row = retest[retest["measure"] == name].iloc[0]
        print(
            f"{eye} P50 {name}: {len(plain)} normal, {own[name].mean():.2f} ± {own[name].std():.2f}"
            f" against {plain[name].mean():.2f} ± {plain[name].std():.2f}, r = "
            f"{own[name].corr(plain[name]):.3f}; ICC {row['icc']:.3f} (n = {row['n']}) against "
            f"{icc(np.array([*pairs.values()])[..., k]):.3f} (n = {len(pairs)})"
        )


if __name__ == "__main__":
    for eye in ("RE", "LE"):
        compare(Path(sys.argv[1], "tables"), eye)
