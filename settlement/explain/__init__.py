"""Why a statement line is what it is: its rule, its inputs and its arithmetic."""

from settlement.explain.arithmetic import Share
from settlement.explain.line import LineExplanation, explain_line

__all__ = ["LineExplanation", "Share", "explain_line"]
