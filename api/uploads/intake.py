"""Checking and storing an upload, away from the threads that answer reads."""

import re
import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

import anyio
import anyio.to_process
from anyio.lowlevel import RunVar
from starlette.concurrency import run_in_threadpool

from api.limits import Limits
from api.problems import Problem, bad_input
from api.service import Service
from api.uploads.reading import TooLarge, read_upload
from cluster.store.cases import StoredCase
from cluster.store.store import Location, Store
from market.case.read import opened_zip
from market.faults import InputError

# Up to this size, unpacked, a case is checked sooner than a process could be started for it.
SMALL_BYTES = 1 << 16
LONGEST_FILE_NAME = 100
UNSAFE_IN_A_NAME = re.compile(r"[^A-Za-z0-9_ .()+=,@-]")

_one_at_a_time: RunVar[anyio.CapacityLimiter] = RunVar("large uploads")


async def take_upload(service: Service, content: BinaryIO, name: str, owner: str) -> StoredCase:
    with TemporaryDirectory(prefix="gridclear-") as folder:
        path = Path(folder) / _file_name(name)
        try:
            if await run_in_threadpool(_save, content, path):
                return await run_in_threadpool(_keep, service.store, path, owner, service.limits)
            return await _keep_from_another_process(service, path, owner)
        except TooLarge as error:
            raise bad_input(error.faults, status=413) from None


def _file_name(given: str) -> str:
    """Faults quote the name, and a PGLib file's holds its date, so as much as is safe is kept."""
    last_part = re.split(r"[/\\]", given)[-1]
    return UNSAFE_IN_A_NAME.sub("_", last_part)[:LONGEST_FILE_NAME].strip(". ") or "upload"


def _save(content: BinaryIO, path: Path) -> bool:
    """Returns whether the case is small."""
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
    if path.stat().st_size > SMALL_BYTES:
        return False
    with suppress(InputError), opened_zip(path) as archive:
        return sum(entry.file_size for entry in archive.infolist()) <= SMALL_BYTES
    return True


async def _keep_from_another_process(service: Service, path: Path, owner: str) -> StoredCase:
    """A thread would hold the interpreter's lock, and could not be stopped at the time limit."""
    limits = service.limits
    if (turn := _one_at_a_time.get(None)) is None:
        _one_at_a_time.set(turn := anyio.CapacityLimiter(1))
    try:
        async with turn:
            with anyio.fail_after(limits.case_check_s):
                return await anyio.to_process.run_sync(
                    _open_and_keep, service.store.location, path, owner, limits, cancellable=True
                )
    except TimeoutError:
        detail = f"The case took over {limits.case_check_s} s to check. Put fewer days in it."
    except (anyio.BrokenWorkerProcess, MemoryError):
        detail = "The gateway ran out of memory while checking the case. Put fewer days in it."
    raise Problem(413, detail)


def _open_and_keep(location: Location, path: Path, owner: str, limits: Limits) -> StoredCase:
    with Store(location, pooled=False) as store:
        return _keep(store, path, owner, limits)


def _keep(store: Store, path: Path, owner: str, limits: Limits) -> StoredCase:
    def record(case: StoredCase) -> None:
        store.audit.record(owner, "case.upload", case.id, {"name": case.name})

    return store.cases.add(read_upload(path, limits), owner=owner, name=path.name, also=record)
