"""The tabs that project from a model: lead time, lifetime outcomes and one person."""

from gui.tabs.projection_tab import ProjectionTab
from gui.widgets.form import OptionGroup


class LeadTimeTab(ProjectionTab):
    key, manual_page, needs_life_table = "lead_time", "natural-history.md#lead-time", False
    part_of, page_title = "Natural history", "Lead time"
    groups = (OptionGroup("Schedules", ("start", "horizon", "every_months")),)


class OutcomesTab(ProjectionTab):
    key, manual_page, compares_sexes = "outcomes", "lifetime-outcomes.md", True
    part_of, page_title = "Lifetime outcomes", "1,000 people"
    groups = (OptionGroup("Schedules", ("starts", "every_months", "stop", "cohort_age", "attendance")),)


class OnePersonTab(ProjectionTab):
    key, manual_page = "history", "lifetime-outcomes.md#one-person"
    part_of, page_title = "Lifetime outcomes", "One person"
    groups = (
        OptionGroup("The person", ("age", "past_exams", "years_ahead")),
        OptionGroup("The next exam", ("due_by", "risk_limit", "share_limit", "stop")),
    )
