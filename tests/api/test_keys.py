import pytest

import gridclear
from cluster.store.errors import StoreUnavailable
from tests.api.gateway import open_gateway, problem


def test_a_key_works_until_it_is_revoked_and_both_changes_are_audited(gateway):
    admin = gateway.client()
    made = admin.create_key("sc", sc="NORTHCO", name="Desk 1")
    http = gateway.http_with(made.key)
    assert http.get("/v1/keys/me").json()["sc"] == "NORTHCO"

    revoked = admin.revoke_key(made.id)
    problem(http.get("/v1/keys/me"), 401)
    assert revoked.revoked_at is not None
    assert admin.revoke_key(made.id) == revoked
    assert admin.keys()[-1] == revoked
    actor = admin.own_key().id
    assert [(entry.action, entry.actor) for entry in admin.audit_log(subject=made.id)] == [
        ("key.revoke", actor),
        ("key.create", actor),
    ]


@pytest.mark.long
def test_the_secret_is_never_stored_or_shown_again(tmp_path):
    with open_gateway(tmp_path) as gateway:
        made = gateway.client().create_key("analyst")
        shown = [gateway.http().get(path).content for path in ("/v1/keys", "/v1/audit")]
    stored = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert made.id.encode() in b"".join(stored)
    assert made.key.encode() not in b"".join([*stored, *shown, repr(made).encode()])


def test_the_last_admin_key_cannot_be_revoked(gateway):
    admin = gateway.client()
    admin.revoke_key(admin.create_key("admin").id)
    with pytest.raises(gridclear.ServiceError, match="last admin key") as raised:
        admin.revoke_key(admin.own_key().id)
    assert raised.value.status == 409


@pytest.mark.parametrize(
    "body",
    [
        {"role": "sc"},
        {"role": "analyst", "sc": "NORTHCO"},
        {"role": "root"},
        {"role": "sc", "sc": "ISO:NEUTRALITY"},
        {"role": "analyst", "name": "two\nlines"},
    ],
    ids=str,
)
def test_a_bad_key_request_is_refused(gateway, body):
    assert problem(gateway.http().post("/v1/keys", json=body), 422)["faults"][0]["cure"]


def test_a_list_comes_in_pages_and_the_client_reads_them_all(gateway):
    with gateway.store.transaction():
        for number in range(150):
            gateway.store.audit.record("test", "test.count", str(number))
    page = gateway.http().get("/v1/audit?action=test.count&limit=2&offset=147").json()
    assert ([item["subject"] for item in page["items"]], page["next_offset"]) == (["2", "1"], 149)
    assert len(gateway.client().audit_log(action="test.count")) == 150
    problem(gateway.http().get("/v1/audit?limit=1001"), 422)


def test_a_change_that_cannot_be_audited_is_not_made(gateway, monkeypatch):
    def unavailable(*_):
        raise StoreUnavailable

    before = gateway.client().keys()
    monkeypatch.setattr(gateway.store.audit, "record", unavailable)
    problem(gateway.http().post("/v1/keys", json={"role": "admin"}), 503)
    assert gateway.client().keys() == before
