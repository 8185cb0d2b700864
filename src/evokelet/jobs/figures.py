"""Draw a study's figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from evokelet.jobs import catalog
from evokelet.papers.published import PUBLISHED
from evokelet.parts import Contents, Needed, Part
from evokelet.steps import Place, Step
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.publish.canvas import Drawing, Material


@dataclass(frozen=True)
class Draw(Step):
    name = "figures"
    scope = "study"
    uses = (*catalog.SOURCES, PUBLISHED)

    study: Study
    written: tuple[Needed, ...]
    parts: dict[str, tuple[Part, ...]]
    folder: str

    @classmethod
    def of(cls, at: Place) -> Self:
        parts = {step.name: at.parts(step) for step in at.steps}
        return cls(at.study, tuple(map(at.table, at.tables)), parts, str(cls.folder_at(at)))

    @staticmethod
    def folder_at(at: Place) -> Needed:
        """Return the figures' folder."""
        return Needed(f"{at.folder}/figures")

    def run(self) -> Contents:
        """Write each figure's files, and return their captions."""
        import matplotlib as mpl

        from evokelet.publish.canvas import STYLE, Material, save
        from evokelet.publish.frames import read_frames

        Path(self.folder).mkdir(parents=True, exist_ok=True)
        frames, made = read_frames(self.written, catalog.TABLES), Contents()
        with mpl.rc_context(STYLE):
            for drawing in self._drawings(Material(self.study, frames, self.parts)):
                save(drawing, Path(self.folder))
                words = {key: value for key, value in vars(drawing).items() if key != "figure"}
                made.tables["captions"].append(words)
        return made

    def _drawings(self, material: "Material") -> Iterator["Drawing"]:
        from evokelet.publish import cell_means, cleaning_figures, traces

        has_traces = False
        for analysis in catalog.analyses_of(self.study):
            for drawing in analysis.figures(material):
                has_traces |= drawing.name.startswith("traces")
                yield drawing
        yield from cell_means.draw(material)
        if self.study.has_subjects and not has_traces:
            yield from traces.draw(material)
        if "clean" in self.parts:
            yield from cleaning_figures.draw(material)
