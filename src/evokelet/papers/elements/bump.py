"""The elements' control: the split of one Gaussian bump."""

from evokelet.core.result import Result
from evokelet.papers.elements.components import bump_control
from evokelet.papers.elements.settings import Elements


def compute(settings: Elements) -> Result:
    """Give a row for each wavelet."""
    return Result({"bump_control": bump_control(settings)})
