"""The tabs that project from a model: lead time, lifetime outcomes, schedules, exam ages and one person."""

from gui.tabs.projection_tab import ProjectionTab
from gui.widgets.form import OptionGroup

RANGES = ("start_from", "start_to", "stop_from", "stop_to", "every_from", "every_to", "every_step")


class LeadTimeTab(ProjectionTab):
    key, manual_page, needs_life_table = "lead_time", "natural-history.md#lead-time", False
    groups = (OptionGroup("Schedules", ("start", "horizon", "every_months")),)


class OutcomesTab(ProjectionTab):
    key, manual_page, compares_sexes = "outcomes", "lifetime-outcomes.md", True
    groups = (OptionGroup("Schedules", ("starts", "every_months", "stop", "cohort_age", "attendance")),)


class SchedulesTab(ProjectionTab):
    key, manual_page, run_words = "search", "schedules.md", "Search"
    invitation = (
        "Find the regular schedules that give the most early detections for their exams. "
        "Give your current schedule and any limit, then press Search."
    )
    groups = (
        OptionGroup("Your current schedule", ("current_start", "current_stop", "current_every_months")),
        OptionGroup("Limits", ("max_exams", "budget")),
        OptionGroup(
            "Exams and costs", ("specificity", "exam_cost", "follow_up_cost", "currency", "attendance")
        ),
        OptionGroup("Where to search", (*RANGES, "cohort_age"), folded=True),
    )


class ExamAgesTab(ProjectionTab):
    key, manual_page = "exam_ages", "schedules.md#exam-ages"
    invitation = (
        "List the ages of your own exams, or say how many exams to place at the best ages. Then press Run."
    )
    groups = (
        OptionGroup("Evaluate a list", ("ages",)),
        OptionGroup("Find the best ages", ("exams", "earliest", "latest", "step_months")),
        OptionGroup("People", ("cohort_age", "attendance")),
    )


class OnePersonTab(ProjectionTab):
    key, manual_page = "history", "schedules.md#one-person"
    groups = (
        OptionGroup("The person", ("age", "past_exams", "years_ahead")),
        OptionGroup("The next exam", ("due_by", "risk_limit", "share_limit")),
    )
