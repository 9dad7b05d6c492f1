"""The client's calls on keys and the audit log."""

from api.models import AuditEntry, Key, NewKey, Role
from gridclear.client.connection import Connection, given, path_of


class KeyCalls(Connection):
    def create_key(self, role: Role, *, name: str | None = None, sc: str | None = None) -> NewKey:
        """The secret is the answer's `key`, and cannot be had again."""
        return self._call(NewKey, "POST", path_of("keys"), json=given(role=role, name=name, sc=sc))

    def keys(self) -> list[Key]:
        return self._list(Key, path_of("keys"))

    def own_key(self) -> Key:
        return self._call(Key, "GET", path_of("keys", "me"))

    def revoke_key(self, key_id: str) -> Key:
        return self._call(Key, "DELETE", path_of("keys", key_id))

    def audit_log(
        self, *, actor: str | None = None, action: str | None = None, subject: str | None = None
    ) -> list[AuditEntry]:
        """Newest first."""
        return self._list(AuditEntry, path_of("audit"), actor=actor, action=action, subject=subject)
