"""Draw a study's figures."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl

from evokelet.parts import write_part
from evokelet.publish.figures import measures, traces
from evokelet.publish.figures.canvas import STYLE, Drawing, Material, save
from evokelet.publish.frames import read_frames
from evokelet.study.settings import Study

UNDRAWN = ("tests", "summary", "elements", "quality", "trial_times", "chain_sweep")


def main(inputs: Any, outputs: Any, study: Study) -> None:
    """Write each figure's files, and all their captions."""
    folder, captions = Path(outputs.folder), []
    folder.mkdir(parents=True, exist_ok=True)
    frames = read_frames(path for path in inputs.tables if Path(path).stem not in UNDRAWN)
    with mpl.rc_context(STYLE):
        for drawing in _drawings(Material(study, frames, dict(inputs.items()))):
            save(drawing, folder)
            captions.append(
                {"name": drawing.name, "title": drawing.title, "caption": drawing.caption}
            )
    write_part(outputs.part, {"captions": captions})


def _drawings(material: Material) -> Iterator[Drawing]:
    # An analysis that is off costs no import: Numba and seaborn take seconds.
    on = material.study.analyses
    if on.model:
        from evokelet.publish.figures import model

        yield from model.draw(material)
    if on.synthesis or on.chains:
        from evokelet.publish.figures import chains, clusters, synthesis

        for module in (synthesis, chains, clusters):
            yield from module.draw(material)
    if on.elements:
        from evokelet.publish.figures import elements

        yield from elements.draw(material)
    if on.resolution:
        from evokelet.publish.figures import resolution

        yield from resolution.draw(material)
    if on.entropy or on.entropy_models:
        from evokelet.publish.figures import entropy, entropy_models

        yield from entropy_models.draw(material)
        yield from entropy.draw(material)
    yield from measures.draw(material)
    if material.study.has_subjects:
        yield from traces.draw(material)
