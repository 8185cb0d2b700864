"""Call a lab's own function on one subject's epochs."""

import matplotlib as mpl
import numpy as np

from evokelet.analyses.custom.compute import compute as rows_from
from evokelet.analyses.custom.source import loaded
from evokelet.core.result import Result
from evokelet.core.trials import Trials


def run(trials: Trials, table: str, function: str) -> Result:
    """Keep a style or an error state that the lab's code sets from reaching later jobs."""
    with mpl.rc_context(), np.errstate(), loaded(function) as call:
        return rows_from(trials, table, call)
