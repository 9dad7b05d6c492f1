"""BIL-4: a digest in the books means the same to every release."""

import hashlib

import pandas as pd

from cluster.billing.digests import digest_of
from settlement.tables import STATEMENT_LINES


def test_the_digest_of_lines_is_its_written_recipe_in_any_order():
    def mixed(*cells):
        state = 0
        for cell in cells:
            if isinstance(cell, str):
                cell = int.from_bytes(hashlib.sha256(cell.encode()).digest()[:8], "little")
            state = ((state ^ cell) + 0x9E3779B97F4A7C15) % 2**64
            state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
            state = (state ^ state >> 27) * 0x94D049BB133111EB % 2**64
            state ^= state >> 31
        return state

    words = sorted(
        mixed(of, "", "", "", 3, 0, "", cents) for of, cents in (("A", 150), ("Ü", -150))
    )
    wanted = hashlib.sha256(b"".join(word.to_bytes(8, "little") for word in words)).hexdigest()
    rows = pd.DataFrame({"party": ["A", "Ü"], "hour": 3, "amount_usd": [1.5, -1.5]})
    lines = STATEMENT_LINES.complete(rows)
    assert digest_of(lines) == digest_of(lines[::-1]) == wanted
