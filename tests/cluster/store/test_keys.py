"""Keys and the audit log."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from cluster.store.errors import NotFound
from cluster.store.keys import KEYS


def test_a_key_is_found_by_its_secret_until_it_is_revoked(store):
    key, secret = store.keys.create("West's desk", "sc", "WEST")
    assert (store.keys.find(secret), key.role, key.sc) == (key, "sc", "WEST")
    assert store.keys.find(secret[:-1]) is None
    assert secret[3:] not in str(store.database.rows(KEYS.select()))

    revoked = store.keys.revoke(key.id)
    assert revoked.revoked_at >= key.created_at
    assert store.keys.find(secret) is None
    assert store.keys.list() == [store.keys.revoke(key.id)] == [revoked]
    with pytest.raises(NotFound):
        store.keys.revoke("no\0such\ud800key")


def test_gateways_that_start_together_make_one_first_key(store):
    with ThreadPoolExecutor(4) as threads:
        (secret,) = filter(None, threads.map(store.keys.ensure_admin, [None] * 4))
    assert store.keys.find(secret).role == "admin"


def test_a_restart_does_not_revive_a_revoked_admin_key(store):
    store.keys.ensure_admin("from the environment")
    store.keys.revoke(store.keys.find("from the environment").id)
    store.keys.ensure_admin("from the environment")
    assert store.keys.find("from the environment") is None


def test_the_audit_log_is_read_newest_first(store):
    for actor, subject in [("ann", "1"), ("bob", "2"), ("ann", "'; DROP TABLE audit; --")]:
        store.audit.record(actor, "case.create", subject, {"name": "é\0"})

    assert [entry.subject for entry in store.audit.list(offset=1, limit=1)] == ["2"]
    assert [entry.subject for entry in store.audit.list(actor="ann")] == [
        "'; DROP TABLE audit; --",
        "1",
    ]
    assert store.audit.list(subject="2")[0].details == {"name": "é\0"}
