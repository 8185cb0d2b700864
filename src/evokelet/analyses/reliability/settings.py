"""Settings of the overview of each subject's trials."""

from dataclasses import dataclass

from evokelet.core.fields import Text
from evokelet.signal.peaks.settings import PeakSettings


@dataclass(frozen=True, kw_only=True)
class Overview(PeakSettings):
    """The peaks' settings, and the column by which the image of single trials is sorted."""

    sort_by: Text | None = None
