"""The tabs: options on the left, a report on the right."""

from gui.tabs.analysis_tab import AnalysisTab
from gui.tabs.lifetime import ExamAgesTab, LeadTimeTab, OnePersonTab, OutcomesTab, SchedulesTab
from gui.tabs.missed import MissedTab, TwoTestsTab
from gui.tabs.natural_history import NaturalHistoryTab
from gui.tabs.protocols import ProtocolsTab

ANALYSIS_TABS: tuple[type[AnalysisTab], ...] = (
    MissedTab,
    TwoTestsTab,
    ProtocolsTab,
    NaturalHistoryTab,
    LeadTimeTab,
    OutcomesTab,
    SchedulesTab,
    ExamAgesTab,
    OnePersonTab,
)
