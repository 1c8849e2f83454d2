"""The report of a whole project, a chapter for each analysis."""

from dataclasses import replace

from core.errors import InputError
from core.presentation.report import Report
from core.programme import ProgrammeRequest
from core.progress import Progress, part_of
from core.project.analyses import ANALYSES
from core.project.plans import DiseasePlan
from core.project.state import Project


def lacks(project: Project, key: str) -> str:
    """Why an analysis has nothing to report yet, or nothing."""
    if key == "fit":
        return "no model has been fitted" if project.fit is None else ""
    if key == "programme":
        is_worked_on = (
            project.plan != DiseasePlan()
            or project.people
            or project.settings.programme != ProgrammeRequest()
        )
        return "" if project.disease and is_worked_on else "it has only its example"
    if not ANALYSES[key].live and key not in project.searched:
        return "it has not been run"
    needs_counts = key == "missed" or (key == "protocols" and project.settings.protocol_source.from_counts)
    kind = "counts" if needs_counts else "two_tests" if key == "two_tests" else None
    return "it has no table" if kind and kind not in project.grids else ""


def project_chapters(project: Project, progress: Progress) -> tuple[Report, ...]:
    """An analysis whose input is bad says so in its chapter, and the others still run."""
    chosen = [each for key, each in ANALYSES.items() if key in project.chapters and not lacks(project, key)]
    if not chosen:
        raise InputError("The report has no chapters. Choose some under File ▸ Report of the whole project.")
    chapters = []
    for index, analysis in enumerate(chosen):
        try:
            step = part_of(progress, index / len(chosen), (index + 1) / len(chosen))
            chapters.append(replace(analysis.report(project, step), title=analysis.title))
        except InputError as error:
            headline = "This analysis has no result."
            chapters.append(Report(analysis.title, headline, (), warnings=(str(error),)))
    return tuple(chapters)
