"""Small real-time days with the operator's orders and actions, as `tests.market.clearing` parts."""

from tests.market.clearing import clear


def order(resource, instruction, mw=None, hour=1, reason="emergency", **more):
    row = {"resource": resource, "hour": hour, "instruction": instruction, "reason": reason}
    return {"exceptional_dispatches": [row | {"mw": mw} | more]}


def action(name, resource=None, hour=1, **more):
    return {"operator_actions": [{"action": name, "resource": resource, "hour": hour} | more]}


def demand(*mw):
    """Real-time demand in each five minutes of hour 1."""
    rows = [{"interval": interval, "mw": each} for interval, each in enumerate(mw, 1)]
    return {"forecasts": [{"location": "A", "market": "real_time"} | row for row in rows]}


def real_time(*parts, **tables):
    return clear(*parts, through="real-time", **tables).results


def paid(results, resource, *rules, **where):
    """In dollars, for the day."""
    lines = results["statement_lines"]
    lines = lines[(lines["resource"] == resource) & lines["rule"].isin(rules)]
    for key, value in where.items():
        lines = lines[lines[key] == value]
    return round(-(lines["amount_usd"].sum()), 2)
