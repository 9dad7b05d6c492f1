"""The manifests as kustomize renders them, with no cluster."""

import os
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
K8S = ROOT / "k8s"
MONITORING = K8S / "monitoring"
OVERLAYS = {"production": K8S, "trial": K8S / "trial"}

each_overlay = pytest.mark.parametrize("overlay", OVERLAYS)


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


@cache
def rendered(overlay):
    kubectl = Path(program("kubectl")).resolve()
    # Google's kubectl asks a server which of the versions beside it to run, even for kustomize.
    offline = max(kubectl.parent.glob("kubectl.1.*"), default=kubectl)
    text = subprocess.check_output(
        [offline, "kustomize", OVERLAYS[overlay]], env={**os.environ, "KUBECONFIG": os.devnull}
    )
    return list(yaml.safe_load_all(text))


def of_kind(overlay, *kinds):
    return [found for found in rendered(overlay) if found["kind"] in kinds]


def named(things, name):
    [found] = [thing for thing in things if thing.get("metadata", thing)["name"] == name]
    return found


def pods(overlay):
    """Each pod template, by a name for it."""
    [ray] = of_kind(overlay, "RayCluster")
    workloads = of_kind(overlay, "Deployment", "StatefulSet")
    return {
        "head": ray["spec"]["headGroupSpec"]["template"],
        **{group["groupName"]: group["template"] for group in ray["spec"]["workerGroupSpecs"]},
        **{found["metadata"]["name"]: found["spec"]["template"] for found in workloads},
    }


def containers(pod):
    return [*pod["spec"].get("initContainers", ()), *pod["spec"]["containers"]]


def gateway_container(overlay, name):
    return named(containers(pods(overlay)["gridclear-gateway"]), name)


def environment(overlay, container):
    """Its variables, but for those that come from a Secret."""
    variables = {}
    for source in container.get("envFrom", ()):
        if reference := source.get("configMapRef"):
            variables |= named(of_kind(overlay, "ConfigMap"), reference["name"])["data"]
    return variables | {e["name"]: e["value"] for e in container.get("env", ()) if "value" in e}


def selects(selector, thing):
    labels = thing["metadata"].get("labels", {})
    tests = selector.get("matchExpressions", ())
    assert all(test["operator"] == "In" for test in tests)
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        labels.get(test["key"]) in test["values"] for test in tests
    )


def selected_pods(overlay, selector):
    return {name for name, pod in pods(overlay).items() if selects(selector, pod)}


def ports(pod):
    """Each port's number, by its name."""
    declared = (port for container in containers(pod) for port in container.get("ports", ()))
    return {port["name"]: port["containerPort"] for port in declared}
