"""Write a study's report."""

from pathlib import Path
from typing import Any

from evokelet.parts import read_rows, write_part
from evokelet.publish.pages import study_page
from evokelet.publish.versions import open_version
from evokelet.study.settings import Study


def main(inputs: Any, outputs: Any, study: Study) -> None:
    """Also keep the study's summary, for the front page."""
    captions = read_rows([inputs.captions], "captions")
    page, summary = study_page(open_version(Path(inputs.package)), study, captions)
    Path(outputs.page).write_text(page, encoding="utf-8")
    write_part(outputs.part, {"summary": [summary]})
