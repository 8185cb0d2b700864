import pandas as pd


def p100(epochs):
    """The average's mean round 100 ms, less that of its first 30 ms."""
    evoked = epochs.average().apply_baseline((0, 0.03)).crop(0.095, 0.105)
    return pd.DataFrame({"mean_uv": 1e6 * evoked.data.mean(axis=1)}, epochs.ch_names)
