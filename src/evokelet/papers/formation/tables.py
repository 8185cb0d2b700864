"""The formation paper's tables, in their published shape."""

from evokelet.core.tables import CHANNEL, Table, integer, text

_SOURCE = text("source", "published, or this run (for Table 1, its timing)")

FORMATION_TABLE1 = Table(
    "formation_table1",
    "Formation Table 1: adjusted R², mean ± SEM",
    key=(
        text("weights", "equal (the paper's variant A) or fitted (variant B)"),
        CHANNEL,
        _SOURCE,
    ),
    values=(
        text("zero_8hz", "Zero fill at 8 Hz"),
        text("cyclic_8hz", "Cyclic fill at 8 Hz"),
        text("zero_14hz", "Zero fill at 14 Hz"),
        text("cyclic_14hz", "Cyclic fill at 14 Hz"),
    ),
    is_summary=True,
)
FORMATION_TABLE2 = Table(
    "formation_table2",
    "Formation Table 2: largest correlation and its lag, mean ± SEM",
    key=(CHANNEL, _SOURCE),
    values=(
        text("max_r_8hz", "Largest correlation at 8 Hz"),
        text("max_r_14hz", "Largest correlation at 14 Hz"),
        text("lag_s_8hz", "Its lag at 8 Hz", "s"),
        text("lag_s_14hz", "Its lag at 14 Hz", "s"),
    ),
    is_summary=True,
)
FORMATION_TABLE3 = Table(
    "formation_table3",
    "Formation Table 3: chains by type, mean ± SD",
    key=(
        text("signal", "native, constructed or residual"),
        CHANNEL,
        integer("type", "1 rising, 2 falling, 3 steady, 4 rises then falls, 5 falls then rises"),
    ),
    values=(
        text("count_8hz", "Chains at 8 Hz in this run"),
        text("published_8hz", "Chains at 8 Hz in the paper"),
        text("count_14hz", "Chains at 14 Hz in this run"),
        text("published_14hz", "Chains at 14 Hz in the paper"),
        text("fragments_8hz", "Single points among this run's chains at 8 Hz"),
        text("fragments_14hz", "Single points among this run's chains at 14 Hz"),
    ),
    needs=lambda study: "chains" in study.analyses,
    is_summary=True,
)
