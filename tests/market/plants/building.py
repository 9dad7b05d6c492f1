"""A multi-stage plant, written as the parts of `tests.market.clearing` are."""

from collections import defaultdict


def plant(configurations, transitions, name="CC", **columns):
    """A configuration is (Pmin, Pmax, price), then any more columns. Each bids its range."""
    own, rows = {"resource": name}, defaultdict(list)
    for configuration, (pmin_mw, pmax_mw, price, *more) in configurations.items():
        unit = own | {"configuration": configuration}
        rows["configurations"].append(unit | {"pmin_mw": pmin_mw, "pmax_mw": pmax_mw} | dict(*more))
        rows["energy_bids"].append(unit | {"from_mw": pmin_mw, "to_mw": pmax_mw, "price": price})
        rows["ruc_bids"].append(unit | {"mw": pmax_mw - pmin_mw, "price": 1})
    for (source, target), more in transitions.items():
        ends = {"from_configuration": source, "to_configuration": target}
        rows["transitions"].append(own | ends | more)
    ranges = {
        "pmin_mw": min(c[0] for c in configurations.values()),
        "pmax_mw": max(c[1] for c in configurations.values()),
    }
    rows["resources"] = [
        own | {"sc": "STEAM", "kind": "generator", "location": "A"} | ranges | columns
    ]
    return rows


def combined_cycle(up=None, down=None, small=None, large=None, **columns):
    """100 to 200 MW at $20 after a $1,000 start, and 250 to 400 MW at $25 by way of that."""
    first = {"min_load_usd_per_h": 2000, "startup_usd": 1000} | (small or {})
    second = {"min_load_usd_per_h": 5500, "can_start": False, "can_stop": False} | (large or {})
    return plant(
        {"1x1": (100, 200, 20, first), "2x1": (250, 400, 25, second)},
        {("1x1", "2x1"): {"cost_usd": 300} | (up or {}), ("2x1", "1x1"): down or {}},
        **columns,
    )


def column(day, table, name, market):
    rows = day.rows(table, market)
    values = rows.loc[rows["resource"] == "CC", name]
    return (values.round(3) if values.dtype == float else values).tolist()


def path(day, market="ifm"):
    """The plant's configuration and MW in each interval."""
    parts = (column(day, "schedules", name, market) for name in ("configuration", "mw"))
    return list(zip(*parts, strict=True))
