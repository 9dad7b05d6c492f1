"""The result tables read of late, decoded. Published results never change, so none goes stale."""

import threading
from collections import OrderedDict
from collections.abc import Sequence

import pyarrow as pa

from api.limits import MB
from cluster.store.results import StoredResults

MOST_BYTES = 128 * MB
# A longer table is not kept: the store reads only as much of it as each page needs.
MOST_ROWS = 100_000
BYTES_PER_ENTRY = 8192


class RecentTables:
    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._room = most_bytes
        # By prefix and name, the latest last. None marks a table that is too long.
        self._tables: OrderedDict[tuple[str, str], pa.Table | None] = OrderedDict()
        self._lock = threading.Lock()

    def rows(self, results: StoredResults, prefixes: Sequence[str], name: str) -> pa.Table | None:
        """The whole table, from these prefixes end to end, unless it is too long."""
        parts, count = [], 0
        for prefix in prefixes:
            part = self._part(results, prefix, name)
            if part is None or (count := count + len(part)) > MOST_ROWS:
                return None
            parts.append(part)
        return pa.concat_tables(parts) if parts else None

    def _part(self, results: StoredResults, prefix: str, name: str) -> pa.Table | None:
        with self._lock:
            if (prefix, name) in self._tables:
                self._tables.move_to_end((prefix, name))
                return self._tables[prefix, name]
        too_long = results.page(prefix, name, limit=0).total > MOST_ROWS
        part = None if too_long else results.page(prefix, name).rows
        with self._lock:
            if (prefix, name) not in self._tables:
                self._tables[prefix, name] = part
                self._room -= _bytes(part)
            while self._room < 0:
                self._room += _bytes(self._tables.popitem(last=False)[1])
        return part


def _bytes(part: pa.Table | None) -> int:
    return BYTES_PER_ENTRY + (0 if part is None else int(part.nbytes))
