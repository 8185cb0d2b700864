"""Names for the kinds of array and table that the packages pass to each other."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

Row = dict[str, Any]
"""One row of a result table."""

Frames = dict[str, "pd.DataFrame"]
"""Tables as data frames, by name."""

Segment = tuple[int, int]
"""The start and stop of samples that were recorded without a gap."""

Span = tuple[int, int]
"""The start and stop of any samples."""
