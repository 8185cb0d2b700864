"""The analysis's table and its columns."""

from evokelet.core.tables import Table, number, text

ENTROPY_MODELS = Table(
    "entropy_models",
    "The entropy paper's model experiments",
    key=(text("quantity", "What was measured"),),
    values=(number("value", "The measured value"),),
    is_summary=True,
)
