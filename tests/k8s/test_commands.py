"""The containers' own commands and variables, with loopback addresses in place of the pods'."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

import gridclear
from cluster.on_ray.embedded import embedded_ray, without_ray_settings
from tests.k8s.manifests import ROOT, environment, gateway_container, program
from tests.servers import PATIENCE_S, eventually, free_port, postgresql  # noqa: F401

ADMIN_KEY = "the-key-in-the-secret"
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}"


@contextmanager
def running(command, variables, folder):
    """The process, with `folder` as its home. Its standard error goes to a file beside that."""
    folder.mkdir()
    inherited = {n: v for n, v in without_ray_settings(os.environ).items() if "GRIDCLEAR" not in n}
    variables = {**inherited, "PATH": PATH, "HOME": str(folder), **variables}
    with (
        folder.with_suffix(".log").open("w") as log,
        subprocess.Popen(
            command, env=variables, cwd=folder, stdout=subprocess.DEVNULL, stderr=log
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


def swapped(command, swaps):
    assert swaps.keys() <= set(command)
    return [str(swaps.get(word, word)) for word in command]


def wait_for(path, port, process):
    def answers():
        assert process.poll() is None, "The gateway has ended"
        url = f"http://127.0.0.1:{port}{path}"
        return httpx.get(url, timeout=PATIENCE_S, trust_env=False, verify=False).is_success

    eventually(answers, despite=httpx.TransportError)


@pytest.mark.slow
def test_the_gateways_pod_migrates_joins_ray_and_serves(postgresql, tmp_path, three_bus):  # noqa: F811
    migrate, gateway = (gateway_container("trial", name) for name in ("migrate", "gateway"))
    store = {
        "GRIDCLEAR_DATABASE_URL": postgresql.new_database(),
        "GRIDCLEAR_BLOB_URL": str(tmp_path / "blobs"),
    }
    port = free_port()
    with embedded_ray(1) as ray:
        variables = environment("trial", migrate) | store
        with running(migrate["command"], variables, tmp_path / "migrate") as process:
            assert process.wait(PATIENCE_S) == 0

        pod = {"0.0.0.0": "127.0.0.1", str(gateway["ports"][0]["containerPort"]): port}
        head = {"gridclear-head-svc:6379": ray.wait_for_address()}
        command = swapped([*gateway["command"], *gateway["args"]], pod | head)
        variables = environment("trial", gateway) | store | {"GRIDCLEAR_ADMIN_KEY": ADMIN_KEY}
        variables["RAY_AUTH_TOKEN"] = ray.variables["RAY_AUTH_TOKEN"]
        with running(command, variables, tmp_path / "gateway") as process:
            for probe in ("startupProbe", "livenessProbe", "readinessProbe"):
                wait_for(gateway[probe]["httpGet"]["path"], port, process)
            with gridclear.Client(f"http://127.0.0.1:{port}", ADMIN_KEY) as client:
                run = client.start_run(client.upload_case(three_bus).id, through="ifm")
                client.wait_for_run(run.id, timeout_s=PATIENCE_S)
                assert client.table(run.id, "lmps", location="3")["lmp"].tolist() == [80]
            process.terminate()
            assert process.wait(PATIENCE_S) == 0
        in_workers = "".join(log.read_text() for log in ray.home.rglob("worker-*.err"))

    for name in ("migrate", "gateway"):
        assert not list((tmp_path / name).iterdir()), "The pod's root is read-only"
    in_gateway = (tmp_path / "gateway.log").read_text()
    assert ADMIN_KEY not in in_gateway + in_workers
    assert {"Job started", "Job finished", "Request"} <= messages(in_gateway.splitlines(), run.id)
    assert "Step began" in messages(re.findall(r"^\{.*", in_workers, re.MULTILINE), run.id)


def messages(lines, run_id):
    return {line["message"] for line in map(json.loads, lines) if line.get("run_id") == run_id}


def test_the_images_own_command_serves(tmp_path):
    dockerfile = (ROOT / "Dockerfile").read_text()
    command = json.loads(re.search(r"^CMD (.*)", dockerfile, re.MULTILINE)[1])
    exposed, port = re.search(r"^EXPOSE (\d+)", dockerfile, re.MULTILINE)[1], free_port()
    command = swapped(command, {"0.0.0.0": "127.0.0.1", exposed: port, "/data": tmp_path / "data"})
    with running(command, {}, tmp_path / "home") as process:
        wait_for("/readyz", port, process)
        process.terminate()
        assert process.wait(PATIENCE_S) == 0


@pytest.fixture
def stand_ins(tmp_path):
    """A PATH with no real Ray on it. This `ray` fails once, then lasts until it is told to end."""
    scripts = {
        "ray": f"""
            if [ ! -e failed ]; then : >failed; exit 1; fi
            trap 'kill $!; : >ended; exit' TERM
            {program("sleep")} {PATIENCE_S} &
            echo "$@" >arguments
            wait
        """,
        "sleep": "",
    }
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "bash").symlink_to(program("bash"))
    return str(tmp_path)


def test_the_sidecar_outlives_its_raylet_and_passes_sigterm_on(stand_ins, tmp_path):
    raylet, home = gateway_container("trial", "raylet"), tmp_path / "raylet"
    with running([*raylet["command"], *raylet["args"]], {"PATH": stand_ins}, home) as process:
        asked = eventually((home / "arguments").read_text, despite=FileNotFoundError).split()
        process.terminate()
        assert process.wait(PATIENCE_S) == 0
    assert (asked[0], asked[-1]) == ("start", "--block")
    assert (home / "ended").exists()
