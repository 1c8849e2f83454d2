"""The tabs: options on the left, a report on the right."""

from gui.tabs.analysis_tab import AnalysisTab
from gui.tabs.lifetime import LeadTimeTab, OnePersonTab, OutcomesTab
from gui.tabs.missed import MissedTab, TwoTestsTab
from gui.tabs.natural_history import NaturalHistoryTab
from gui.tabs.programme import ExamAgesTab, SchedulesTab, StrategiesTab
from gui.tabs.protocols import ProtocolsTab

ANALYSIS_TABS: tuple[type[AnalysisTab], ...] = (
    MissedTab,
    TwoTestsTab,
    ProtocolsTab,
    NaturalHistoryTab,
    LeadTimeTab,
    OutcomesTab,
    OnePersonTab,
    StrategiesTab,
    SchedulesTab,
    ExamAgesTab,
)
