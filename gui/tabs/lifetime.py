"""The tabs that project from a model: lead time, lifetime outcomes, schedules, exam ages and one person."""

from collections.abc import Sequence

from core.natural_history.projections.history import DUE_BY
from gui.tabs.projection_tab import ProjectionTab
from gui.widgets.form import Group, Option
from gui.widgets.options import choice, currency, fraction, number, numbers, whole

ONE_COHORT = (
    "Everyone is alive and without symptoms at this age, so a late start is charged for earlier cases."
)


def _attendance() -> Option:
    return fraction("attendance", "Attendance", "The chance of coming to each exam, whatever one did before.")


class LeadTimeTab(ProjectionTab):
    key, manual_page, needs_life_table = "lead_time", "natural-history.md#lead-time", False

    def own_options(self) -> Sequence[Group]:
        options = (
            number("start", "Age at the first exam", "t0"),
            number("horizon", "Count cases up to age", "T"),
            numbers("every_months", "Months between exams", "Δ. List several to compare them."),
        )
        return (Group("Schedules", options),)


class OutcomesTab(ProjectionTab):
    key, manual_page, compares_sexes = "outcomes", "lifetime-outcomes.md", True

    def own_options(self) -> Sequence[Group]:
        options = (
            numbers("starts", "Start ages", "t0. List several to compare them."),
            numbers("every_months", "Months between exams", "Δ. List several to compare them."),
            number("stop", "Stop age", "No exam takes place after it.", "for life"),
            number("cohort_age", "Count everyone from age", ONE_COHORT, "own start"),
            _attendance(),
        )
        return (Group("Schedules", options),)


class SchedulesTab(ProjectionTab):
    key, manual_page, run_words = "search", "schedules.md", "Search"
    invitation = (
        "Find the regular schedules that give the most early detections for their exams. "
        "Give your current schedule and any limit, then press Search."
    )

    def own_options(self) -> Sequence[Group]:
        current = (
            number("current_start", "Start age", blank="none"),
            number("current_stop", "Stop age", blank="for life"),
            number("current_every_months", "Months between exams", blank="none"),
        )
        limits = (
            number("max_exams", "Most exams a person", "Expected over a lifetime.", "no limit"),
            number("budget", "Budget a person", "Over a lifetime, for exams and follow-ups.", "no limit"),
        )
        exams = (
            fraction("specificity", "Specificity of an exam", "It sets the false alarms."),
            number("exam_cost", "Cost of one exam"),
            number("follow_up_cost", "Cost of one follow-up"),
            currency(),
            _attendance(),
        )
        ranges = (
            whole("start_from", "Earliest start age"),
            whole("start_to", "Latest start age"),
            whole("stop_from", "Earliest stop age"),
            whole("stop_to", "Latest stop age"),
            whole("every_from", "Fewest months between exams"),
            whole("every_to", "Most months between exams"),
            whole("every_step", "In steps of (months)"),
            number("cohort_age", "Count everyone from age", ONE_COHORT),
        )
        return (
            Group("Your current schedule", current),
            Group("Limits", limits),
            Group("Exams and costs", exams),
            Group("Where to search", ranges, folded=True),
        )


class ExamAgesTab(ProjectionTab):
    key, manual_page, run_words = "exam_ages", "schedules.md#exam-ages", "Run"
    invitation = (
        "List the ages of your own exams, or say how many exams to place at the best ages. Then press Run."
    )

    def own_options(self) -> Sequence[Group]:
        best = (
            whole("exams", "Number of exams", blank="none"),
            number("earliest", "Earliest age"),
            number("latest", "Latest age"),
            whole("step_months", "In steps of (months)"),
        )
        return (
            Group("Evaluate a list", (numbers("ages", "Ages at the exams", blank="none"),)),
            Group("Find the best ages", best),
            Group("People", (number("cohort_age", "Count everyone from age", ONE_COHORT), _attendance())),
        )


class OnePersonTab(ProjectionTab):
    key, manual_page = "history", "schedules.md#one-person"

    def own_options(self) -> Sequence[Group]:
        person = (
            number("age", "Age now"),
            numbers("past_exams", "Ages at past negative exams", blank="none"),
            whole("years_ahead", "Years to look ahead"),
        )
        due = (
            choice("due_by", "Due when this reaches its limit", DUE_BY),
            fraction("risk_limit", "Limit on the chance", "Of a clinical case before the next exam."),
            fraction(
                "share_limit",
                "Limit on the share",
                "Of cases that would have surfaced. It is not the person’s risk.",
            ),
        )
        return (Group("The person", person), Group("The next exam", due))
