"""Where the workflow, the default configs and the published numbers are."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
BUNDLE = PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]
"""An installed wheel holds them inside the package; a checkout holds them at its root."""

TEMPLATES = PACKAGE / "report" / "pages" / "templates"
