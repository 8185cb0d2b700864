"""A lab's own measure."""

import pandas as pd


def size(epochs):
    return pd.DataFrame({"rms_uv": 1e6 * epochs.average().data.std(axis=1)}, epochs.ch_names)
