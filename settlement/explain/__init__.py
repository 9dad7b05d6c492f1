"""Why a statement line is what it is: its rule, its inputs and its arithmetic."""

from settlement.explain.line import LineExplanation, Share, explain_line

__all__ = ["LineExplanation", "Share", "explain_line"]
