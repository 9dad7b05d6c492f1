import shutil
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pytest

from market.case.load import load_case
from market.faults import InputError

EXAMPLES = Path(__file__).parents[3] / "examples"
RESOURCES = "resource,sc,kind,location,pmax_mw,must_run\nG,S,generator,A,100.5,1\nL,S,load,B,,0\n"
DAY = "format = 1\ntrading_day = 2026-07-15\n"


def faults_in(path, **options):
    with pytest.raises(InputError) as raised:
        load_case(path, **options)
    return [str(fault) for fault in raised.value.faults]


@pytest.mark.parametrize(
    "manifest", sorted(EXAMPLES.glob("*/*/case.toml")), ids=lambda p: p.parent.name
)
def test_every_example_loads(manifest):
    table = "buses" if manifest.parent.parent.name == "crr" else "resources"
    rows = (manifest.parent / f"{table}.csv").read_text().splitlines()
    assert list(load_case(manifest)[table].index) == list(range(2, len(rows) + 1))


def test_names_are_text(folder_of):
    names = ["A", "B", "007", "7", "7.0", "NA", "null", "nan", "None", "true"]
    case = load_case(folder_of({"buses.csv": "\n".join(["bus", *names])}))
    assert list(case["buses"]["bus"]) == names


def test_rows_are_numbered_as_in_the_file(folder_of):
    case = load_case(folder_of({"buses.csv": b"\nbus,zone\nA,\n\n \n,\nB,\n"}))
    assert list(case["buses"].index) == [3, 7]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"buses.csv": "bus,zone\nA,N\nB\n"}, "buses.csv, row 3: its count of cells is 1, not"),
        ({"buses.csv": "bus\nA\nB,N\n"}, "buses.csv, row 3: its count of cells is 2, not"),
        ({"buses.csv": "A,N\nB,N\n"}, "Begin it with a header"),
        ({"buses.csv": 'bus,zone\nB,N\n"A,N\nC,N\n'}, "buses.csv, row 3"),
        ({"buses.csv": "bus,Bus\nA,A\nB,B\n"}, "column bus: the column is there twice"),
        ({"buses.csv": "bus,\nA,1\nB,\n"}, "column 2: the column has cells but no heading"),
        ({"buses.csv": "bus\nA\nЮжный\n".encode("cp1251")}, "row 3: byte 0xde is not UTF-8"),
        ({"buses.csv": b"bus\nA\0\nB\n"}, "buses.csv, row 2: it holds a NUL"),
        (
            {"buses.csv": "buss\nA\nB\n"},
            "column buss: buses has no such column. Did you mean 'bus'",
        ),
        ({"buses.csv": "zone\nN\n"}, "buses.csv, column bus: the column is missing"),
        ({"buses.csv": None}, "buses.csv: the case has no buses"),
        ({"buses.csv": ""}, "buses.csv: the case has no buses"),
        ({"Buses.CSV": "bus\nA\nB\n"}, "Buses.CSV holds the table buses too"),
        ({"energy_bid.csv": "resource\n"}, "Did you mean 'energy_bids.csv'?"),
        ({"buses.csv": None, "bus.csv": "bus\nA\nB\n"}, "Did you mean 'buses.csv'?"),
        ({"notes.csv": "note\n"}, "notes.csv: a case has no such table. Move it out"),
        ({"meters.csv": "resource,date,mwh\nL,7/8/26,1\n"}, "row 2, column date: '7/8/26'"),
        ({"resources.csv": RESOURCES.replace(",1", ",2")}, "'2' is not true or false"),
        ({"case.toml": None}, "the folder has no case.toml"),
        ({"case.toml": "format = 2\nnew = 1"}, "format 2 is newer than format 1"),
        ({"case.toml": "format = 1"}, "trading_day is missing"),
        ({"case.toml": "format = 1\ntrading_day = 9999-12-31"}, "cannot be 9999-12-31"),
        ({"case.toml": "format = "}, "not valid TOML"),
        ({"case.toml": DAY + "hour = 1"}, "there is no key 'hour'. Did you mean 'hours'?"),
        ({"case.toml": DAY + "hours = 0"}, "hours cannot be '0'"),
        ({"case.toml": DAY + "hours = 25"}, "past the end of the trading day"),
        ({"case.toml": DAY + "timezone = 'Mars'"}, "timezone cannot be 'Mars'"),
        ({"case.toml": DAY + "losses = false"}, "Move it below [rules]"),
        ({"case.toml": DAY + "[rules]\nloses = false"}, "Did you mean 'losses'?"),
    ],
)
def test_a_bad_file_is_one_clear_fault(folder_of, files, words):
    (fault,) = faults_in(folder_of(files))
    assert words in fault


def test_other_files_are_ignored(folder_of):
    strays = dict.fromkeys(["README.md", "expected.toml", "._buses.csv", "~$buses.csv"], b"\xff")
    assert len(load_case(folder_of(strays))["buses"]) == 2


@pytest.mark.parametrize("inside", [".", "case"])
def test_a_zip_reads_as_its_folder(folder_of, tmp_path, inside):
    folder = folder_of()
    root = folder if inside == "." else tmp_path
    zipped = Path(shutil.make_archive(tmp_path / "packed", "zip", root, inside))
    unnamed = zipped.rename(tmp_path / "upload")
    pd.testing.assert_frame_equal(load_case(unnamed)["resources"], load_case(folder)["resources"])


def test_what_is_not_a_case_is_refused(tmp_path):
    (tmp_path / "notes.json").write_text('{"buses": 3}')
    (tmp_path / "cut.zip").write_bytes(b"PK\x03\x04 and no more")
    with ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("readme.txt", "no case here")
    assert "it is not a case" in faults_in(tmp_path / "notes.json")[0]
    assert "the zip is damaged" in faults_in(tmp_path / "cut.zip")[0]
    assert "no files named case.toml" in faults_in(tmp_path / "other.zip")[0]
    assert "no such file or folder. Did you mean 'cut.zip'?" in faults_in(tmp_path / "cat.zip")[0]
