"""Plants, storage, pumps, demand response, virtual bids and constrained output, by the dice."""

from itertools import permutations

from market.case.tables.common import PRODUCTS


def add_special_resources(m):
    kinds = (_plant, _plant, _storage, _storage, _pump, _response, _virtual, _constrained_output)
    for n, kind in enumerate(m.some(kinds, m.whole(2, 5))):
        kind(m, f"{kind.__name__[1:].upper()}{n}")
    if m.chance(0.4):
        _mileage(m)
    if m.chance(0.2):
        derate = {"hour": m.maybe(0.5, m.one(m.hours)), "mw_per_min": m.number(0.2, 1)}
        m.add("ramp_derates", resource="G1", **derate)


def _mileage(m):
    regulating = [bid for bid in m.rows["as_bids"] if bid["product"].startswith("reg")]
    for bid in regulating:
        if not bid.get("self_provided"):
            bid["mileage_price"] = m.number(0, 3)
    for name, product in dict.fromkeys((bid["resource"], bid["product"]) for bid in regulating):
        when = {"ran_on": m.one(("2026-07-14", "2026-05-01")), "ran_hour": m.one(m.hours)}
        moved = {"mw": 10, "mileage_mw": m.whole(5, 50), "accuracy": m.number(0.4, 1)}
        m.add("mileage_history", resource=name, product=product, **when, **moved)


def _bid(m, from_mw, to_mw, least, most, **keys):
    for (low_mw, high_mw), price in m.staircase(from_mw, to_mw, least, most):
        m.add("energy_bids", **keys, from_mw=low_mw, to_mw=high_mw, price=price)


def _offer_reserves(m, products=PRODUCTS, **keys):
    for product in m.some(products, m.whole(0, len(products))):
        m.add("as_bids", **keys, product=product, mw=m.whole(3, 15), price=m.number(0, 12))


def _fail_or_derate(m, name, pmax_mw, **configuration):
    if m.chance(0.15):
        derate = {"hour": m.one(m.hours), "pmax_mw": m.one((0, m.whole(0, pmax_mw)))}
        m.add("resource_limits", resource=name, **configuration, **derate)
    if m.chance(0.15):
        when = {"hour": m.one(m.hours), "interval": m.whole(1, 12)}
        m.add("forced_outages", resource=name, **when, minutes=m.maybe(0.5, m.whole(5, 40)))


def _plant(m, name):
    """Two or three configurations, which overlap or leave gaps."""
    ranges, pmin_mw = {}, m.whole(10, 30)
    for n in range(m.whole(2, 3)):
        ranges[f"{n + 1}x1"] = pmin_mw, pmin_mw + m.whole(20, 50)
        pmin_mw = ranges[f"{n + 1}x1"][1] + m.one((-10, 0, 15))
    names = list(ranges)
    plant = m.resource(name, "generator", m.one(m.buses), technology="combined_cycle")
    plant |= {
        "pmin_mw": ranges[names[0]][0],
        "pmax_mw": ranges[names[-1]][1],
        "initial_mw": m.one((None, 0, m.whole(*ranges[m.one(names)]))),
        "initial_h": m.maybe(0.5, m.one((0.5, 1, 8))),
        "ramp_mw_per_min": m.maybe(0.6, m.number(0.3, 5)),
        "startup_minutes": m.one((0, 10, 40, 120)),
        "min_up_h": m.one((0, 0, 1, 2)),
        "min_down_h": m.one((0, 0, 1, 2)),
        "max_daily_starts": m.maybe(0.2, 1),
        "max_daily_mwh": m.maybe(0.1, m.whole(50, 300)),
        "ra_mw": m.maybe(0.3, ranges[m.one(names)][1]),
    }
    scheduled_in, price = m.maybe(0.2, m.one(names)), m.one((5, 20, 40))
    for n, (configuration, limits_mw) in enumerate(ranges.items()):
        keys = {"resource": name, "configuration": configuration}
        _configuration(m, keys, *limits_mw, price, lowest=n == 0)
        if configuration == scheduled_in:
            m.add("self_schedules", **keys, hour=m.one(m.hours), mw=m.whole(*limits_mw))
    for (n, source), (other, target) in permutations(enumerate(names), 2):
        if abs(n - other) == 1 or m.chance(0.3):
            terms = {"cost_usd": m.whole(0, 300), "minutes": m.one((0, 5, 10, 20, 40, 90))}
            ends = {"from_configuration": source, "to_configuration": target}
            m.add("transitions", resource=name, **ends, **terms, daily_max=m.maybe(0.25, 1))
    _fail_or_derate(m, name, plant["pmax_mw"], configuration=m.maybe(0.5, m.one(names)))


def _configuration(m, keys, pmin_mw, pmax_mw, price, lowest):
    m.add(
        "configurations",
        **keys,
        pmin_mw=pmin_mw,
        pmax_mw=pmax_mw,
        min_load_usd_per_h=pmin_mw * (price + m.whole(0, 10)),
        startup_usd=m.whole(0, 600),
        can_start=lowest or m.chance(0.3),
        can_stop=lowest or m.chance(0.3),
        min_up_h=m.one((0, 0, 0.5, 2)),
        min_down_h=m.one((0, 0, 0.5, 2)),
        ramp_mw_per_min=m.maybe(0.3, m.number(0.5, 5)),
    )
    _bid(m, pmin_mw, pmax_mw, price, price + 50, **keys)
    m.add("ruc_bids", **keys, mw=m.whole(5, pmax_mw - pmin_mw), price=m.number(0, 10))
    if m.chance(0.5):
        m.add("default_energy_bids", **keys, from_mw=pmin_mw, to_mw=pmax_mw, price=price + 5)
    if m.chance(0.4):
        _offer_reserves(m, **keys)


def _storage(m, name):
    in_mw, out_mw, max_mwh = m.whole(10, 40), m.whole(10, 40), m.whole(10, 90)
    store = m.resource(name, "storage", m.one(m.buses), pmin_mw=-in_mw, pmax_mw=out_mw)
    store |= {
        "max_mwh": max_mwh,
        "min_mwh": m.one((0, 4)),
        "initial_mwh": m.maybe(0.8, m.whole(4, max_mwh)),
        "final_mwh": m.maybe(0.3, m.whole(4, max_mwh)),
        "charge_efficiency": m.one((1, 0.9, 0.8)),
        "energy_managed": m.chance(0.15),
        "ramp_mw_per_min": m.maybe(0.25, m.number(1, 6)),
        "ra_mw": m.maybe(0.25, out_mw),
    }
    middle = m.one((10, 35, 60))
    _bid(m, -in_mw + m.one((0, 0, 4)), 0, middle - 30, middle, resource=name)
    _bid(m, 0, out_mw, middle + 10, middle + 40, resource=name)
    if m.chance(0.25):
        m.add("self_schedules", resource=name, hour=m.one(m.hours), mw=m.one((-5, 8)))
    if m.chance(0.3):
        m.add("ruc_bids", resource=name, mw=m.whole(5, out_mw), price=m.number(0, 10))
    _offer_reserves(m, resource=name)
    _fail_or_derate(m, name, out_mw)


def _pump(m, name):
    pmin_mw, worth = m.one((0, 15)), m.one((25, 60, 120))
    pump = m.resource(name, "pump", m.one(m.buses), pmin_mw=pmin_mw, pmax_mw=pmin_mw + 10)
    pump |= {
        "min_load_usd_per_h": -worth * pmin_mw,
        "shutdown_usd": m.one((0, 200)),
        "initial_mw": m.maybe(0.4, pmin_mw + 5),
        "min_up_h": m.one((0, 0, 2)),
        "pumps_for": m.maybe(0.4, "G0"),
    }
    m.add("energy_bids", resource=name, from_mw=pmin_mw, to_mw=pmin_mw + 10, price=worth)
    _offer_reserves(m, ("non_spin",), resource=name)


def _response(m, name):
    pmin_mw, pmax_mw = m.one((0, 0, 5)), m.whole(15, 30)
    response = m.resource(name, "demand_response", m.one(m.buses), pmin_mw=pmin_mw, pmax_mw=pmax_mw)
    response |= {
        "hourly_block": m.chance(0.5),
        "startup_usd": m.one((0, 0, 100)),
        "max_daily_mwh": m.maybe(0.3, m.whole(10, 40)),
    }
    _bid(m, pmin_mw, pmax_mw, 20, 90, resource=name)
    _offer_reserves(m, ("non_spin",), resource=name)


def _virtual(m, name):
    for kind in m.some(("virtual_supply", "virtual_demand"), m.whole(1, 2)):
        trader = m.resource(f"{name}_{kind[8:].upper()}", kind, m.one(m.locations))
        bid = {"from_mw": 0, "to_mw": m.whole(5, 40), "price": m.number(10, 80)}
        m.add("energy_bids", resource=trader["resource"], **bid)


def _constrained_output(m, name):
    pmax_mw = m.whole(15, 50)
    unit = m.resource(name, "generator", m.one(m.buses), pmin_mw=pmax_mw - 0.01, pmax_mw=pmax_mw)
    unit |= {
        "constrained_output": True,
        "min_load_usd_per_h": pmax_mw * m.whole(20, 90),
        "startup_usd": m.one((0, 150)),
        "startup_minutes": m.one((0, 10, 40)),
        "min_up_h": m.one((0, 0.5, 1)),
        "ra_mw": m.maybe(0.4, pmax_mw),
    }
    _offer_reserves(m, ("non_spin",), resource=name)
