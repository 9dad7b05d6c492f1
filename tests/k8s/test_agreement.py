"""What no schema can see: that the objects agree with each other, the image and the code."""

import re
import tomllib
from urllib.parse import urlsplit

from tests.k8s.manifests import (
    ROOT,
    containers,
    each_overlay,
    environment,
    gateway_container,
    named,
    of_kind,
    pods,
    ports,
    rendered,
    selected_pods,
    selects,
)

GATEWAY = "gridclear-gateway"
RAY_NODES = {GATEWAY, "head", "solvers"}
DOCKERFILE = (ROOT / "Dockerfile").read_text()
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def our_containers(overlay):
    return [found for name in RAY_NODES for found in containers(pods(overlay)[name])]


@each_overlay
def test_each_service_leads_to_a_port_of_its_own_pods(overlay):
    for service in of_kind(overlay, "Service"):
        name = service["metadata"]["name"]
        assert selected_pods(overlay, {"matchLabels": service["spec"]["selector"]}) == {name}
        for port in service["spec"]["ports"]:
            assert ports(pods(overlay)[name])[port["targetPort"]] == port["port"]


@each_overlay
def test_workloads_and_their_scaling_select_their_own_pods(overlay):
    for found in of_kind(overlay, "Deployment", "StatefulSet", "PodDisruptionBudget"):
        assert selected_pods(overlay, found["spec"]["selector"]) == {found["metadata"]["name"]}
    scaler = named(of_kind(overlay, "HorizontalPodAutoscaler"), GATEWAY)["spec"]
    target = scaler["scaleTargetRef"]
    assert "replicas" not in named(of_kind(overlay, target["kind"]), target["name"])["spec"]
    measured = scaler["metrics"][0]["containerResource"]["container"]
    assert "cpu" in gateway_container(overlay, measured)["resources"]["requests"]


def test_prometheus_finds_the_ports_that_it_is_to_scrape():
    [monitor] = of_kind("production", "ServiceMonitor")
    services = of_kind("production", "Service")
    [service] = [found for found in services if selects(monitor["spec"]["selector"], found)]
    assert service["metadata"]["name"] == GATEWAY, "The alerts select this as `job`"
    assert named(service["spec"]["ports"], monitor["spec"]["endpoints"][0]["port"])

    [monitor] = of_kind("production", "PodMonitor")
    assert selected_pods("production", monitor["spec"]["selector"]) == {"head", "solvers"}
    for name in ("head", "solvers"):
        assert monitor["spec"]["podMetricsEndpoints"][0]["port"] in ports(pods("production")[name])


@each_overlay
def test_network_policies_close_every_pod_and_open_rays_nodes_to_each_other(overlay):
    policies = of_kind(overlay, "NetworkPolicy")
    assert selected_pods(overlay, named(policies, "gridclear-deny")["spec"]["podSelector"]) == set(
        pods(overlay)
    )
    ray = named(policies, "gridclear-ray-nodes")["spec"]
    for ends in (ray, ray["ingress"][0]["from"][0], ray["egress"][0]["to"][0]):
        assert selected_pods(overlay, ends["podSelector"]) == RAY_NODES
    for policy in policies:
        guarded = selected_pods(overlay, policy["spec"]["podSelector"])
        offered = {p for name in guarded for p in sum(ports(pods(overlay)[name]).items(), ())}
        for rule in policy["spec"].get("ingress", ()):
            assert {port["port"] for port in rule.get("ports", ())} <= offered


@each_overlay
def test_the_gateway_joins_the_head_through_a_raylet_of_its_own(overlay):
    [ray] = of_kind(overlay, "RayCluster")
    head = f"{ray['metadata']['name']}-head-svc:{ports(pods(overlay)['head'])['gcs-server']}"
    gateway, raylet = (gateway_container(overlay, name) for name in ("gateway", "raylet"))
    assert gateway["args"][gateway["args"].index("--ray-address") + 1] == head
    assert {f"--address={head}", "--num-cpus=0"} <= set(raylet["args"][0].split())
    assert raylet["restartPolicy"] == "Always"
    assert pods(overlay)[GATEWAY]["spec"]["shareProcessNamespace"]
    assert named(gateway["volumeMounts"], "tmp") == named(raylet["volumeMounts"], "tmp")

    auth = ray["spec"]["authOptions"]
    for container in (gateway, raylet):
        assert environment(overlay, container)["RAY_AUTH_MODE"] == auth["mode"] == "token"
        token = named(container["env"], "RAY_AUTH_TOKEN")["valueFrom"]["secretKeyRef"]
        assert token == {"name": auth["secretName"], "key": "auth_token"}


@each_overlay
def test_the_migration_comes_first(overlay):
    assert containers(pods(overlay)[GATEWAY])[0]["command"] == ["gridclear", "migrate"]


@each_overlay
def test_workers_have_whole_cpus_that_they_can_count_on(overlay):
    resources = containers(pods(overlay)["solvers"])[0]["resources"]
    assert resources["requests"]["cpu"] == resources["limits"]["cpu"]
    assert resources["limits"]["cpu"].isdigit()


@each_overlay
def test_pods_are_unprivileged_and_sized(overlay):
    for pod in pods(overlay).values():
        assert pod["spec"]["securityContext"]["runAsNonRoot"]
        assert pod["spec"]["securityContext"]["seccompProfile"] == {"type": "RuntimeDefault"}
        volumes = {volume["name"] for volume in pod["spec"]["volumes"]} | {"data"}
        for container in containers(pod):
            assert container["securityContext"] == {
                "allowPrivilegeEscalation": False,
                "readOnlyRootFilesystem": True,
                "capabilities": {"drop": ["ALL"]},
            }
            assert container["resources"]["requests"].keys() == {"cpu", "memory"}
            assert "memory" in container["resources"]["limits"]
            mounts = {mount["mountPath"]: mount["name"] for mount in container["volumeMounts"]}
            assert "/tmp" in mounts
            assert set(mounts.values()) <= volumes


@each_overlay
def test_secrets_are_only_referred_to_and_the_manual_creates_each(overlay):
    assert not of_kind(overlay, "Secret")
    manual = (ROOT / "docs" / "kubernetes.md").read_text().replace("\\\n", "")
    created = dict(re.findall(r"create secret generic (\S+)(.*)", manual))
    for container in (found for pod in pods(overlay).values() for found in containers(pod)):
        variables = environment(overlay, container)
        assert not [name for name in variables if re.search("KEY|TOKEN|PASSWORD", name)]
        assert not urlsplit(variables.get("GRIDCLEAR_DATABASE_URL", "")).password
        for source in container.get("envFrom", ()):
            assert "configMapRef" in source or source["secretRef"]["name"] in created
        for variable in container.get("env", ()):
            if secret := variable.get("valueFrom", {}).get("secretKeyRef"):
                assert f"--from-literal={secret['key']}=" in created[secret["name"]]


@each_overlay
def test_no_node_asks_a_cloud_metadata_address(overlay):
    home = re.search(r"ENV HOME=(\S+)", DOCKERFILE)[1]
    assert f'"provider: {{type: local}}" > {home}/ray_bootstrap_config.yaml' in DOCKERFILE
    for container in our_containers(overlay):
        variables = environment(overlay, container)
        assert "HOME" not in variables
        assert variables["RAY_USAGE_STATS_ENABLED"] == "0"
        assert variables["AWS_EC2_METADATA_DISABLED"] == "true"
        assert variables["AWS_REGION"]


@each_overlay
def test_the_code_reads_each_variable_of_ours(overlay):
    packages = ("api", "cluster", "gridclear")
    source = "".join(path.read_text() for name in packages for path in (ROOT / name).rglob("*.py"))
    names = set(re.findall(r"GRIDCLEAR_\w+", str(rendered(overlay))))
    assert names
    assert [name for name in names if f'"{name}"' not in source] == []


def test_the_trial_finds_its_database_and_shares_its_blobs():
    postgres = environment("trial", containers(pods("trial")["gridclear-postgres"])[0])
    [claim] = of_kind("trial", "PersistentVolumeClaim")
    for pod in (pods("trial")[name] for name in (GATEWAY, "solvers")):
        volume = named(pod["spec"]["volumes"], "blobs")
        assert volume["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]
        for container in (found for found in containers(pod) if found["name"] != "raylet"):
            variables = environment("trial", container)
            mount = named(container["volumeMounts"], "blobs")
            assert mount["mountPath"] == variables["GRIDCLEAR_BLOB_URL"]
            url = urlsplit(variables["GRIDCLEAR_DATABASE_URL"])
            service = named(of_kind("trial", "Service"), url.hostname)
            assert url.port == service["spec"]["ports"][0]["port"]
            assert url.username == postgres["POSTGRES_USER"]
            assert url.path == f"/{postgres['POSTGRES_DB']}"


@each_overlay
def test_pods_run_this_release_as_the_images_user(overlay):
    image = f"gridclear:{PYPROJECT['project']['version']}"
    assert {container["image"] for container in our_containers(overlay)} == {image}
    users = {pods(overlay)[name]["spec"]["securityContext"]["runAsUser"] for name in RAY_NODES}
    assert users == {int(re.search(r"^USER (\d+)", DOCKERFILE, re.MULTILINE)[1])}
    [ray] = of_kind(overlay, "RayCluster")
    assert f"ray=={ray['spec']['rayVersion']}" in (ROOT / "constraints.txt").read_text().split()


def test_the_build_is_given_what_the_wheel_needs():
    packages = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    given = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert set(given) == {*packages, "pyproject.toml", "constraints.txt", "README.md"}
    extra = re.search(r'--constraint constraints.txt "\.\[(\w+)\]"', DOCKERFILE)[1]
    assert extra in PYPROJECT["project"]["optional-dependencies"]
