"""The client's calls on runs."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from uuid import uuid4

import pandas as pd

from api.models import Run, Status, TableDefinition, Through
from gridclear.client.connection import Connection, Value, given, path_of, poll
from market.faults import InputError, SolveError


def succeeded(read: Callable[[], Run], timeout_s: float | None) -> Run:
    run = poll(read, lambda latest: latest.ended, timeout_s)
    if run.faults:
        raise InputError(run.faults)
    if run.status != "succeeded":
        raise SolveError(run.error or f"The run was {run.status}.")
    return run


class RunCalls(Connection):
    def start_run(
        self,
        case_id: str,
        *,
        through: Through | None = None,
        day: date | str | None = None,
        gap: float | None = None,
        time_limit_s: float | None = None,
        settings: Mapping[str, object] | None = None,
        publish: bool | None = None,
        idempotency_key: str | None = None,
    ) -> Run:
        """Queue a run. Repeated with the same `idempotency_key`, it gives the same run."""
        request = given(
            case_id=case_id,
            through=through,
            day=day and str(day),
            gap=gap,
            time_limit_s=time_limit_s,
            set=settings and dict(settings),
            publish=publish,
        )
        headers = {"Idempotency-Key": idempotency_key or uuid4().hex}
        return self._call(Run, "POST", path_of("runs"), json=request, headers=headers)

    def run(self, run_id: str) -> Run:
        return self._call(Run, "GET", path_of("runs", run_id))

    def runs(self, *, status: Status | None = None) -> list[Run]:
        """Newest first."""
        return self._list(Run, path_of("runs"), status=status)

    def wait_for_run(self, run_id: str, *, timeout_s: float | None = None) -> Run:
        """The run once it has succeeded.

        As `gridclear.run` does, it raises InputError for bad input and SolveError for a run that
        ends otherwise. After `timeout_s` it raises TimeoutError, and the run goes on.
        """
        return succeeded(lambda: self.run(run_id), timeout_s)

    def cancel_run(self, run_id: str) -> Run:
        return self._call(Run, "POST", path_of("runs", run_id, "cancel"))

    def tables(self, run_id: str) -> list[TableDefinition]:
        """The tables that this key may read, with their columns."""
        return self._list(TableDefinition, path_of("runs", run_id, "tables"))

    def table(self, run_id: str, name: str, /, **filters: Value | Iterable[Value]) -> pd.DataFrame:
        """The rows in which each named column holds the value given, or one of several."""
        return self._table(path_of("runs", run_id, "tables", name), filters)
