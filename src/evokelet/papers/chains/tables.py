"""The analysis's tables and their columns."""

from evokelet.core.tables import CELL, Table, integer, text
from evokelet.papers.chains.settings import ChainSettings

_SIGNAL = text("signal", "native, constructed or residual")
_TYPE = integer("type", "1 rising, 2 falling, 3 steady, 4 rises then falls, 5 falls then rises")
_COUNT = integer("count", "Chains")
_FRAGMENTS = integer("fragments", "Those of them that are a single point, and so count as steady")
_LINKING = text("linking", "How the linking rule differs from the default")

CHAIN_COUNTS = Table(
    "chain_counts",
    "Wavelet chains by type",
    key=(*CELL, _SIGNAL, _TYPE),
    values=(_COUNT, _FRAGMENTS),
    words={"count": "number of chains", "fragments": "number of single points"},
)
CHAIN_SWEEP = Table(
    "chain_sweep",
    "Wavelet chains under other linking rules",
    key=(*CELL, _LINKING, _SIGNAL, _TYPE),
    values=(_COUNT, _FRAGMENTS),
    needs=lambda study: study.uses(ChainSettings).sweep_channels,
    words={"count": "number of chains"},
)
SWEEP_CONCLUSIONS = Table(
    "sweep_conclusions",
    "Which differences in chain counts survive other linking rules",
    key=(_LINKING, text("contrast", "What is compared")),
    values=(
        integer("cells", "Tests made, over channels, signals and types"),
        integer(
            "higher", "Tests in which the first is significantly higher, after Holm's correction"
        ),
        integer(
            "lower", "Tests in which the first is significantly lower, after Holm's correction"
        ),
    ),
    needs=lambda study: study.uses(ChainSettings).sweep_channels,
    is_summary=True,
)
