"""A small market of three SCs, with names and figures that are easy to spot in an answer."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

# NORTHCO's unit at $21.37 fills the 200 MW line; SOUTHCO's at $43.21 serves the other 77 MW.
FILES = {
    "case.toml": "format = 1\ntrading_day = 2026-07-15\nhours = 1\n"
    "[rules]\nlosses = false\nmitigation = false\n",
    "buses.csv": "bus\nN\nS\n",
    "branches.csv": "branch,from_bus,to_bus,x_pu,limit_mw\nNS,N,S,0.1,200\n",
    "resources.csv": "resource,sc,kind,location,pmax_mw\n"
    "NORTH_GEN,NORTHCO,generator,N,500\n"
    "SOUTH_GEN,SOUTHCO,generator,S,300\n"
    "SOUTH_PEAKER,SOUTHCO,generator,S,50\n"
    "=CITY_LOAD,CITYCO,load,S,\n",
    "energy_bids.csv": "resource,from_mw,to_mw,price\n"
    "NORTH_GEN,0,500,21.37\nSOUTH_GEN,0,300,43.21\nSOUTH_PEAKER,0,50,876.54\n",
    "self_schedules.csv": "resource,mw\n=CITY_LOAD,277\n",
    "as_bids.csv": "resource,product,mw,price\nNORTH_GEN,spin,40,3\nSOUTH_GEN,spin,5,2\n",
    "as_requirements.csv": "product,mw\nspin,20\n",
}
# What nobody but SOUTHCO and the staff may learn: its names, and a bid that sets no price.
SOUTHCO_SECRETS = ("SOUTHCO", "SOUTH_GEN", "SOUTH_PEAKER", "876.54")


def zipped(files=FILES, compression=ZIP_DEFLATED):
    packed = io.BytesIO()
    with ZipFile(packed, "w", compression) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def upload(http, content=None, name="case.zip"):
    return http.post("/v1/cases", files={"file": (name, zipped() if content is None else content)})


def finished_run(gateway, role="operator", **options):
    client = gateway.client(role)
    case_id = upload(gateway.http(role)).json()["id"]
    return client.wait_for_run(client.start_run(case_id, **options).id, timeout_s=300)
