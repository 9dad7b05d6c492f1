"""The store as a whole, and where it is."""

import os
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import sqlalchemy as sa

from cluster.store import blobs, database
from cluster.store.audit import Audit
from cluster.store.books import StoredBooks
from cluster.store.cases import Cases
from cluster.store.jobs import Jobs
from cluster.store.keys import Keys
from cluster.store.leases import Leases
from cluster.store.markets import Markets
from cluster.store.migrate import migrate
from cluster.store.results import StoredResults
from cluster.store.sweeps import Sweeps
from market.faults import Fault, InputError

DATABASE_FILE = "gridclear.db"
BLOB_FOLDER = "blobs"


@dataclass(frozen=True)
class Location:
    """All that another process needs to open the same store."""

    database_url: str = field(repr=False)
    blob_url: str

    @classmethod
    def of(cls, data: Path, database_url: str | None = None, blob_url: str | None = None) -> Self:
        """What no URL is given for lives in the folder `data`, which is made if it is needed."""
        if not (database_url and blob_url):
            try:
                data.mkdir(mode=0o700, parents=True, exist_ok=True)
            except OSError as error:
                problem = f"the data folder cannot be made ({error.strerror})"
                raise InputError([Fault(str(data), problem, "Name another folder")]) from None
        sqlite = sa.URL.create("sqlite", database=str(data / DATABASE_FILE)).render_as_string()
        return cls(
            database.absolute_url(database_url or sqlite),
            blobs.absolute_url(blob_url or str(data / BLOB_FOLDER)),
        )

    @classmethod
    def from_environment(cls, data: Path) -> Self:
        return cls.of(data, os.getenv("GRIDCLEAR_DATABASE_URL"), os.getenv("GRIDCLEAR_BLOB_URL"))


def is_there(data: Path) -> bool:
    """Whether the environment names a database, or else the folder holds one."""
    return bool(os.getenv("GRIDCLEAR_DATABASE_URL")) or (data / DATABASE_FILE).is_file()


class Store:
    """Any thread may call it. Calls block, and raise what `cluster.store.errors` lists."""

    def __init__(self, location: Location, *, pooled: bool = True) -> None:
        """For a database that is up to date. Unless `pooled`, it holds no connection open."""
        self.location = location
        self.database = database.Database(location.database_url, pooled=pooled)
        self.blobs = blobs.open_blobs(location.blob_url)
        self.audit = Audit(self.database)
        self.cases = Cases(self.database, self.blobs)
        self.jobs = Jobs(self.database)
        self.keys = Keys(self.database)
        self.leases = Leases(self.database)
        self.markets = Markets(self.database)
        self.results = StoredResults(self.blobs)
        self.books = StoredBooks(self.database, self.results)
        self.sweeps = Sweeps(self.database, self.jobs)

    @classmethod
    def open(cls, where: Location | Path) -> Self:
        """Open it, creating or upgrading its tables. A path is a data folder that holds it all."""
        store = cls(where if isinstance(where, Location) else Location.of(where))
        try:
            migrate(store.database)
        except BaseException as error:
            store.close()
            if isinstance(error, sa.exc.DatabaseError):
                problem = f"it cannot be used ({str(error.orig).splitlines()[0]})"
                cure = "Name a database of Gridclear's, or an empty one that it may make tables in"
                raise InputError([Fault("the database", problem, cure)]) from None
            raise
        return store

    def transaction(self) -> AbstractContextManager[sa.Connection]:
        """This thread's calls to the store inside the block commit together, or not at all."""
        return self.database.write()

    def ping(self) -> None:
        """Raises `StoreUnavailable` unless the database answers."""
        self.database.rows(sa.select(1))

    def close(self) -> None:
        self.database.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
