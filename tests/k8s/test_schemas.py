import os
from functools import cache
from pathlib import Path

import jsonschema
import kubernetes_validate
import pytest
import yaml
from cloudcoil.models.prometheus_operator import v1 as prometheus_operator

from tests.k8s.manifests import each_overlay, of_kind, pods, rendered

# The oldest that the manual names.
KUBERNETES = "1.30"
PROMETHEUS_KINDS = ("ServiceMonitor", "PodMonitor", "PrometheusRule")


@each_overlay
def test_built_in_objects_match_their_schemas(overlay):
    for manifest in rendered(overlay):
        if manifest["kind"] not in ("RayCluster", *PROMETHEUS_KINDS):
            kubernetes_validate.validate(manifest, KUBERNETES, strict=True)


@each_overlay
def test_rays_pods_match_the_schema_of_a_pod(overlay):
    for name in ("head", "solvers"):
        pod = {"apiVersion": "v1", "kind": "Pod", **pods(overlay)[name]}
        kubernetes_validate.validate(pod, KUBERNETES, strict=True)


@pytest.mark.parametrize("kind", PROMETHEUS_KINDS)
def test_the_prometheus_operators_objects_match_models_made_from_its_schemas(kind):
    [manifest] = of_kind("production", kind)
    model = getattr(prometheus_operator, kind).model_validate(manifest, extra="forbid")
    assert model.model_dump(mode="json", by_alias=True, exclude_unset=True) == manifest


def closed(schema):
    """A cluster would drop a misspelt field without a word."""
    if not isinstance(schema, dict):
        return schema
    inner = {key: closed(value) for key, value in schema.items()}
    lists_its_fields = schema.get("type") == "object" and "properties" in schema
    return {"additionalProperties": False, **inner} if lists_its_fields else inner


@cache
def ray_cluster_schema():
    definition = Path(os.getenv("GRIDCLEAR_DATA", ""), "kuberay", "ray.io_rayclusters.yaml")
    if not definition.is_file():
        pytest.skip("GRIDCLEAR_DATA holds no kuberay/ray.io_rayclusters.yaml")
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    versions = yaml.load(definition.read_bytes(), loader)["spec"]["versions"]
    [schema] = [found["schema"]["openAPIV3Schema"] for found in versions if found["name"] == "v1"]
    return jsonschema.Draft4Validator(closed(schema))


@each_overlay
def test_the_ray_cluster_matches_kuberays_schema(overlay):
    [ray] = of_kind(overlay, "RayCluster")
    assert ray["apiVersion"] == "ray.io/v1"
    ray_cluster_schema().validate(ray)
    assert not ray_cluster_schema().is_valid({**ray, "spec": {**ray["spec"], "authOption": {}}})
