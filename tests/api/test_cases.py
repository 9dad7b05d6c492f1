import json
import struct
import tempfile
import zlib
from zipfile import ZIP_BZIP2

import pytest

import gridclear
from tests.api.gateway import problem
from tests.api.market import FILES, upload, zipped
from tests.market.importers.test_matpower import CASE as MATPOWER
from tests.market.importers.test_pglib_uc import instance


@pytest.fixture(scope="module")
def http(gateway):
    return gateway.http("analyst")


def faults_of(response, status=422):
    assert tempfile.gettempdir() not in response.text
    return problem(response, status)["faults"]


def test_a_zip_is_stored_and_comes_back_as_the_same_case(gateway, http, tmp_path):
    response = upload(http, zipped({f"folder/{name}": text for name, text in FILES.items()}))
    assert response.status_code == 201
    stored = http.get(response.headers["location"]).json()
    assert stored == response.json()
    assert (stored["trading_day"], stored["rows"]["resources"]) == ("2026-07-15", 4)

    (tmp_path / "back.zip").write_bytes(gateway.client().download_case(stored["id"]))
    case = gridclear.load_case(tmp_path / "back.zip")
    assert list(case["energy_bids"]["price"]) == [21.37, 43.21, 876.54]
    assert not case.rules.losses


@pytest.mark.long
def test_matpower_and_pglib_files_are_told_apart_by_content(http):
    assert upload(http, MATPOWER, "grid.json").json()["rows"]["buses"] == 3
    pglib = upload(http, json.dumps(instance()), "2020-07-06.m").json()
    assert (pglib["trading_day"], pglib["rows"]["buses"]) == ("2020-07-06", 1)


@pytest.mark.long
def test_a_bad_case_is_refused_with_every_fault_and_is_not_stored(gateway, http):
    before = gateway.client().cases()
    bad = FILES | {
        "energy_bids.csv": "resource,from_mw,to_mw,price\nNORTH_GEM,0,5,1\nSOUTH_GEN,0,5,dear\n",
        "branches.csv": "branch,from_bus,to_bus,x_pu\nNS,N,Q,0.1\n",
    }
    faults = faults_of(upload(http, zipped(bad)))
    cures = {(fault["file"], fault["row"], fault["column"]): fault["cure"] for fault in faults}
    assert set(cures) == {
        ("branches.csv", 2, "to_bus"),
        ("energy_bids.csv", 2, "resource"),
        ("energy_bids.csv", 3, "price"),
    }
    assert cures["energy_bids.csv", 2, "resource"] == "Did you mean 'NORTH_GEN'?"
    assert gateway.client().cases() == before


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (b"", "empty.zip", "not a case"),
        (b"hello", "case.toml", "not a case"),
        (zipped()[:-30], "cut.zip", "damaged"),
        (zipped({"notes.txt": ""}), "notes.zip", "no files named case.toml"),
        (zipped(compression=ZIP_BZIP2), "odd.zip", "unusual way"),
        ('{"time_periods": ' + "[" * 5000 + "]" * 5000 + "}", "deep.json", "nested more than 16"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_file_that_is_no_case_is_named(http, content, name, words):
    fault = faults_of(upload(http, content, name))[0]
    assert fault["file"] == name
    assert words in fault["problem"]


@pytest.mark.parametrize("entry", ["../out.csv", "/out.csv", "a\\..\\..\\out.csv", "C:out.csv"])
def test_a_zip_cannot_reach_outside_its_folder(http, entry):
    (fault,) = faults_of(upload(http, zipped(FILES | {entry: "x"})))
    assert "outside" in fault["problem"]


@pytest.mark.long
def test_a_member_that_understates_its_size_is_not_unpacked_whole(http):
    """It claims to be the sound file with which it begins, so no more than that is read."""
    sound = FILES["buses.csv"].encode()
    others = {name: text for name, text in FILES.items() if name != "buses.csv"}
    content = bytearray(zipped(others | {"buses.csv": sound + b"X\n" * 1_000_000}))
    entry = content.rindex(b"PK\x01\x02")
    struct.pack_into("<I", content, entry + 16, zlib.crc32(sound))
    struct.pack_into("<I", content, entry + 24, len(sound))
    assert upload(http, bytes(content)).json()["rows"]["buses"] == 2


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('timezone = "../../etc/localtime"', "timezone cannot be"),
        ('timezone = "/etc/localtime"', "timezone cannot be"),
        ('timezone = "localtime"', "timezone cannot be"),
        ('timezone = "__init__/x"', "timezone cannot be"),
        ('solver = "pyomo:glpk"', "no key 'solver'"),
        ("a = " + "[\n" * 5000 + "]\n" * 5000, "not valid TOML"),
        ("a." * 5000 + "a = 1", "nest keys"),
    ],
    ids=lambda text: text[:30],
)
def test_case_toml_names_no_file_or_program_and_cannot_nest_deeply(http, line, words):
    manifest = f"{line}\n{FILES['case.toml']}"
    (fault,) = faults_of(upload(http, zipped(FILES | {"case.toml": manifest})))
    assert (fault["file"], words in fault["problem"]) == ("case.toml", True)


@pytest.mark.parametrize(
    ("given", "kept"), [("../../up.zip", "up.zip"), ("..", "upload"), ("<b>é.zip", "_b__.zip")]
)
@pytest.mark.long
def test_the_file_name_is_only_a_label(http, given, kept):
    assert upload(http, name=given).json()["name"] == kept


def test_the_field_must_be_a_file_named_file(http):
    assert "file is missing" in problem(http.post("/v1/cases", files={"f": b"x"}), 422)["detail"]
    problem(http.post("/v1/cases", data={"file": "examples/day-ahead/three-bus"}), 422)


@pytest.mark.long
def test_a_large_case_is_checked_in_another_process(gateway, http, monkeypatch):
    monkeypatch.setattr("api.uploads.intake.read_upload", None)
    large = FILES | {"buses.csv": "bus\nN\nS\n" + "".join(f"BUS{n:07}\n" for n in range(9000))}
    stored = upload(http, zipped(large)).json()
    assert gateway.client().case(stored["id"]).rows["buses"] == 9002
    assert len(gateway.client().audit_log(subject=stored["id"])) == 1

    (fault,) = faults_of(upload(http, zipped(large | {"self_schedules.csv": "resource,mw\nQ,1"})))
    assert (fault["file"], fault["row"]) == ("self_schedules.csv", 2)
