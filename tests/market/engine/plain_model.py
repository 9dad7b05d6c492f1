"""Random small markets, and their plainest formulation: bus angles, and big-M ramps.

It shares no code with the engine.
"""

from types import SimpleNamespace

import highspy
import numpy as np

HOURS, BUSES, UNITS = 5, 3, 4
SLACK_USD_PER_MWH = 100_000
BIG_MW = 1000


def random_unit(random):
    pmin_mw, on = int(random.integers(10, 40)), bool(random.integers(2))
    edges_mw = (pmin_mw + np.cumsum([0, *random.integers(15, 50, 2)])).tolist()
    prices = np.sort(random.uniform(10, 60, 2)).round(3).tolist()
    return SimpleNamespace(
        bus=int(random.integers(BUSES)),
        pmin_mw=pmin_mw,
        pmax_mw=edges_mw[-1],
        bid=list(zip(edges_mw, edges_mw[1:], prices, strict=False)),
        ramp_mw=float(random.choice([15, 30, 120])),
        min_up_h=int(random.integers(1, 4)),
        min_down_h=int(random.integers(1, 4)),
        min_load_usd=round(random.uniform(100, 1500), 2),
        hot_usd=round(random.uniform(0, 300), 2),
        cold_usd=round(random.uniform(300, 900), 2),
        hot_h=int(random.integers(1, 4)),
        initial_mw=int(random.integers(pmin_mw, edges_mw[-1])) * on,
        initial_h=int(random.integers(1, 4)),
        spin=(int(random.integers(5, 30)), round(random.uniform(1, 9), 3)),
    )


def random_market(seed):
    """A ring of buses. Each has load, and a dear unit that is always there."""
    random = np.random.default_rng(seed)
    return SimpleNamespace(
        units=[random_unit(random) for _ in range(UNITS)],
        x_pu=random.uniform(0.05, 0.3, BUSES).round(3).tolist(),
        limit_mw=random.uniform(20, 70, BUSES).round(2).tolist(),
        load_mw=random.uniform(20, 100, (BUSES, HOURS)).round(2),
        backstop_price=random.uniform(100, 200, BUSES).round(3).tolist(),
        spin_mw=round(random.uniform(1, 15), 2),
    )


def _add_unit(highs, unit, fixed):
    """Its output and its spin in each hour."""
    was_on = int(unit.initial_mw > 0)
    on = dict.fromkeys(range(-9, 0), 1 - was_on) | dict.fromkeys(range(-unit.initial_h, 0), was_on)
    output, spin = {-1: unit.initial_mw}, {}
    for t in range(HOURS):
        on[t] = highs.addBinary(obj=unit.min_load_usd)
        if fixed is not None:
            highs.addConstr(on[t] == int(fixed[t]))
        cleared = sum(highs.addVariable(0, top - foot, price) for foot, top, price in unit.bid)
        output[t], spin[t] = unit.pmin_mw * on[t] + cleared, highs.addVariable(0, *unit.spin)
        highs.addConstr(output[t] + spin[t] <= unit.pmax_mw * on[t])

        start = on[t] - on[t - 1]
        highs.addConstr(output[t] - output[t - 1] <= unit.ramp_mw + unit.pmin_mw * (1 - on[t - 1]))
        highs.addConstr(output[t - 1] - output[t] <= unit.ramp_mw + unit.pmin_mw * (1 - on[t]))
        for past in range(t - unit.min_up_h + 1, t):
            highs.addConstr(on[t] >= on[past] - on[past - 1])
        for past in range(t - unit.min_down_h + 1, t):
            highs.addConstr(1 - on[t] >= on[past - 1] - on[past])

        startup_usd = highs.addVariable(0, obj=1)
        lately = sum(on[t - lag] for lag in range(1, unit.hot_h + 2))
        highs.addConstr(startup_usd >= unit.hot_usd * start)
        highs.addConstr(startup_usd >= unit.cold_usd * (on[t] - lately))
    return output, spin


def least_cost_usd(market, online=None, more_load_mw=0):
    """`online` fixes the commitment, as [unit, hour]."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
    fixed = [None] * UNITS if online is None else online
    added = [_add_unit(highs, *pair) for pair in zip(market.units, fixed, strict=True)]
    load_mw = (market.load_mw + more_load_mw).tolist()

    def slack():
        return highs.addVariable(0, obj=SLACK_USD_PER_MWH)

    for t in range(HOURS):
        highs.addConstr(sum(spin[t] for _, spin in added) + slack() >= market.spin_mw)
        angles = [highs.addVariable(-BIG_MW, BIG_MW) for _ in range(BUSES)]
        flows = [(angles[n - 1] - angles[n]) * (1 / market.x_pu[n]) for n in range(BUSES)]
        surplus_mw = slack()
        shares = (market.load_mw[:, t] / market.load_mw[:, t].sum()).tolist()
        for bus in range(BUSES):
            relaxed_mw = slack()
            highs.addConstr(flows[bus] - relaxed_mw <= market.limit_mw[bus])
            highs.addConstr(flows[bus] + relaxed_mw >= -market.limit_mw[bus])
            here = [mw[t] for (mw, _), u in zip(added, market.units, strict=True) if u.bus == bus]
            supply_mw = highs.addVariable(0, BIG_MW, market.backstop_price[bus]) + sum(here)
            net_mw = supply_mw + flows[bus] - flows[(bus + 1) % BUSES] - shares[bus] * surplus_mw
            highs.addConstr(net_mw == load_mw[bus][t])
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
