"""The PromQL that we ship."""

import json
from string import Template

import yaml

from tests.k8s.manifests import MONITORING

RULES = yaml.safe_load((MONITORING / "alerts.yaml").read_text())
ALERTS = {rule["alert"]: rule for group in RULES["groups"] for rule in group["rules"]}
DASHBOARD = json.loads((MONITORING / "dashboard.json").read_text())
# What Grafana would fill in.
INTERVALS = {"__rate_interval": "1m", "__interval": "1m", "__range": "6h"}


def dashboard_queries():
    variables = [found for found in DASHBOARD["templating"]["list"] if found["type"] == "query"]
    values = INTERVALS | {found["name"]: found["allValue"] for found in variables}
    for variable in variables:
        metric, label = variable["query"].removeprefix("label_values(")[:-1].split(", ")
        yield f'{metric}{{{label}!=""}}'
    for panel in DASHBOARD["panels"]:
        for target in panel.get("targets", ()):
            yield Template(target["expr"]).substitute(values)


QUERIES = [*(alert["expr"] for alert in ALERTS.values()), *dashboard_queries()]
