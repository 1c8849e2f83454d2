"""Which k-of-n protocol to use."""

from core.protocols.evaluate import evaluate_protocols
from core.protocols.from_counts import protocols_from_counts
from core.protocols.request import InputRange, ProtocolRequest
from core.protocols.result import Protocol, ProtocolResult
from core.protocols.rules import Rule

__all__ = [
    "InputRange",
    "Protocol",
    "ProtocolRequest",
    "ProtocolResult",
    "Rule",
    "evaluate_protocols",
    "protocols_from_counts",
]
