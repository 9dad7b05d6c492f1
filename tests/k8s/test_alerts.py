import re
import subprocess

import pytest
import yaml

from tests.k8s.manifests import MONITORING, ROOT, program
from tests.k8s.queries import ALERTS, RULES


@pytest.mark.parametrize(
    "arguments", [("check", "rules", "alerts.yaml"), ("test", "rules", "alerts-test.yaml")]
)
def test_promtool_passes_the_alerts(arguments):
    done = subprocess.run(
        [program("promtool"), *arguments], cwd=MONITORING, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_each_alert_is_shown_both_quiet_and_firing():
    tests = yaml.safe_load((MONITORING / "alerts-test.yaml").read_text())["tests"]
    looks = (look for test in tests for look in test["alert_rule_test"])
    shown = {(look["alertname"], bool(look["exp_alerts"])) for look in looks}
    assert shown == {(name, firing) for name in ALERTS for firing in (False, True)}


def test_the_operators_object_holds_the_same_rules():
    derived = yaml.safe_load((MONITORING / "prometheus-rule.yaml").read_text())
    assert derived["spec"] == RULES, "Run k8s/monitoring/derive-rule.sh"


def test_the_runbook_has_an_entry_for_each_alert():
    runbook = (ROOT / "docs" / "runbook.md").read_text()
    assert re.findall(r"^### (\w+)", runbook, re.MULTILINE) == list(ALERTS)
    for name, alert in ALERTS.items():
        assert alert["annotations"]["runbook"] == f"docs/runbook.md#{name.lower()}"
