"""Each mistake in a contract, wheel, trade or subsystem gives one fault, at its own cell."""

import pytest

from market.faults import InputError
from tests.cases import case_of

SOUND = {
    "buses": "bus|A|B",
    "aggregates": "aggregate,kind,bus,weight|LAP,default_lap,A,1",
    "resources": "resource,sc,kind,location,mss,wheel|"
    "G,S,generator,A,,|L,S,load,B,M,|I,T,import,A,,W",
    "contracts": "contract,kind,sc,source,sink,hour,mw,loss_credit|C,etc,S,A,B,,10,",
    "trades": "trade,seller,buyer,product,mw,location,resource|T,S,BANK,,5,LAP,",
    "subsystems": "mss,sc,lap,settlement,default_lap|M,S,B,net,",
    "load_following": "resource,factor",
}
MISTAKES = [
    ("contracts", "C,tor,S,A,B,1,20,", "kind", "another kind in an earlier row"),
    ("contracts", "D,etc,S,A,NOWHERE,,20,", "sink", "NOWHERE"),
    ("contracts", "D,etc,S,A,B,,20,true", "loss_credit", "only a TOR"),
    ("resources", "J,T,import,A,,W", "wheel", "already has an import"),
    ("resources", "X,S,export,A,,W", "wheel", "another SC's"),
    ("resources", "H,T,generator,A,,V", "wheel", "a generator cannot wheel"),
    ("resources", "H,T,generator,A,M,", "sc", "belongs to another SC"),
    ("resources", "K,S,load,LAP,M,", "location", "own LAP"),
    ("resources", "K,T,load,B,,", "mss", "own LAP"),
    ("trades", "U,S,S,,5,LAP,", "buyer", "the seller too"),
    ("trades", "U,S,T,,5,,", "location", "it is blank"),
    ("trades", "U,S,T,spin,5,LAP,", "location", "an obligation has none"),
    ("trades", "U,S,T,,5,LAP,L", "resource", "not a generator"),
    ("subsystems", "N,T,A,gross,", "default_lap", "it is blank"),
    ("subsystems", "N,T,LAP,net,", "lap", "not its own"),
    ("load_following", "G,1", "resource", "follows its load"),
]


@pytest.mark.parametrize(("table", "row", "column", "words"), MISTAKES)
def test_mistake(table, row, column, words):
    tables = SOUND | {table: f"{SOUND[table]}|{row}"}
    with pytest.raises(InputError) as refusal:
        case_of(**{name: text.replace("|", "\n") for name, text in tables.items()})
    (fault,) = refusal.value.faults
    place = f"{table}.csv", tables[table].count("|") + 1, column
    assert (fault.file, fault.row, fault.column) == place
    assert words in str(fault)
