"""Why a price or a schedule is what it is, worked out from the case and the written results."""
