"""Access keys. Only a digest of each is kept."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import sqlalchemy as sa

from cluster.store.database import Database
from cluster.store.errors import NotFound
from cluster.store.schema import Moment, Words, metadata, new_id

Role = Literal["admin", "operator", "analyst", "sc"]

KEYS = sa.Table(
    "keys",
    metadata,
    sa.Column("id", Words, primary_key=True),
    sa.Column("digest", Words, nullable=False, unique=True),
    sa.Column("name", Words, nullable=False),
    sa.Column("role", Words, nullable=False),
    sa.Column("sc", Words),
    sa.Column("created_at", Moment, nullable=False),
    sa.Column("revoked_at", Moment),
)
SHOWN = [column for column in KEYS.c if column.name != "digest"]


@dataclass(frozen=True)
class Key:
    id: str
    name: str
    role: Role
    # The Scheduling Coordinator that a key of role `sc` speaks for.
    sc: str | None
    created_at: datetime
    revoked_at: datetime | None


class Keys:
    def __init__(self, database: Database) -> None:
        self._database = database

    def create(self, name: str, role: Role, sc: str | None = None) -> tuple[Key, str]:
        """The key and its secret, which cannot be had again."""
        if (role == "sc") != bool(sc):
            raise ValueError("A key names an SC if, and only if, its role is sc")
        secret = f"gc_{secrets.token_urlsafe(32)}"
        return self._add(secret, name, role, sc), secret

    def ensure_admin(self, secret: str | None) -> str | None:
        """Make `secret` an admin key, unless it is known already: a revoked one stays revoked.

        Without one, a store that has no keys gets a new admin key, whose secret is returned.
        """
        with self._database.locked("keys"):
            if not secret:
                return None if self.list(limit=1) else self.create("admin", "admin")[1]
            if not self._where(KEYS.c.digest == _digest(secret)):
                self._add(secret, "admin", "admin", None)
        return None

    def find(self, secret: str) -> Key | None:
        """The key with this secret, unless it is revoked."""
        return self._where(KEYS.c.digest == _digest(secret), KEYS.c.revoked_at.is_(None))

    def get(self, key_id: str) -> Key:
        if key := self._where(KEYS.c.id == key_id):
            return key
        raise NotFound("There is no such key")

    def revoke(self, key_id: str) -> Key:
        in_force = KEYS.update().where(KEYS.c.id == key_id, KEYS.c.revoked_at.is_(None))
        with self._database.write() as connection:
            connection.execute(in_force.values(revoked_at=self._database.now()))
            return self.get(key_id)

    def list(self, *, offset: int = 0, limit: int | None = None) -> list[Key]:
        """Oldest first, revoked ones too."""
        query = sa.select(*SHOWN).order_by(KEYS.c.created_at, KEYS.c.id)
        return [Key(**row) for row in self._database.rows(query.offset(offset).limit(limit))]

    def _add(self, secret: str, name: str, role: Role, sc: str | None) -> Key:
        row = {"id": new_id(), "digest": _digest(secret), "name": name, "role": role, "sc": sc}
        insert = KEYS.insert().values(**row, created_at=self._database.now()).returning(*SHOWN)
        with self._database.write() as connection:
            return Key(**connection.execute(insert).mappings().one())

    def _where(self, *conditions: sa.ColumnElement[bool]) -> Key | None:
        rows = self._database.rows(sa.select(*SHOWN).where(*conditions))
        return Key(**rows[0]) if rows else None


def _digest(secret: str) -> str:
    """A secret is 256 random bits, so a slow or salted hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="surrogatepass")).hexdigest()
