"""Bringing a database up to this release's schema."""

import threading
import time
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from cluster.store.database import PATIENCE_S, Database
from cluster.store.errors import StoreUnavailable
from market.faults import Fault, InputError

MIGRATIONS = Path(__file__).with_name("migrations")
# Alembic keeps the migration in hand in a global.
_ONE_AT_A_TIME = threading.Lock()


def migrate(database: Database) -> str:
    """Upgrade in one transaction, while others who would do so wait. Returns the revision."""
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    if database.engine.dialect.name == "sqlite":
        _use_write_ahead_log(database)
    with _ONE_AT_A_TIME, database.locked("schema") as connection:
        known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
        found = MigrationContext.configure(connection).get_current_revision()
        if found is not None and found not in known:
            problem = f"its schema is revision {found}, and this Gridclear knows up to {known[0]}"
            raise InputError([Fault("the database", problem, "Upgrade Gridclear")])
        if found != known[0]:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    return known[0]


def _use_write_ahead_log(database: Database) -> None:
    """Readers then never wait for the writer. SQLite does not queue rivals for this change."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            with database.read() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            return
        except StoreUnavailable as error:
            if "locked" not in str(error.__cause__) or time.monotonic() > deadline:
                raise
            time.sleep(0.05)
