"""What it costs a resource to run, from the master file (BID-3, BID-4)."""

import numpy as np
import pandas as pd

from market.bids.staircases import first_available, rising
from market.bids.units import unit_numbers
from market.case.case import Case
from network.arrays import Floats, Ints

PEAKERS = ("combustion_turbine", "reciprocating")
BTU_PER_KWH_PER_MMBTU_PER_MWH = 1000
SEGMENT = ["unit", "hour", "from_mw", "to_mw", "price"]


def fuel_usd_per_mmbtu(case: Case) -> Floats:
    own = case["resources"]["fuel_usd_per_mmbtu"].to_numpy()
    return np.where(np.isnan(own), case.rules.gas_usd_per_mmbtu, own)


def vom_usd_per_mwh(case: Case) -> Floats:
    resources, rules = case["resources"], case.rules
    peaker = np.isin(resources["technology"].to_numpy(), PEAKERS)
    usual = np.where(peaker, rules.peaker_vom_usd_per_mwh, rules.vom_usd_per_mwh)
    own = resources["vom_usd_per_mwh"].to_numpy()
    return np.where(np.isnan(own), usual, own)


def energy_usd_per_mwh(case: Case, units: Ints, btu_per_kwh: Floats) -> Floats:
    """Fuel plus variable O&M at these heat rates (BID-4)."""
    fuel = btu_per_kwh * fuel_usd_per_mmbtu(case)[units] / BTU_PER_KWH_PER_MMBTU_PER_MWH
    return fuel + vom_usd_per_mwh(case)[units]


def elected_usd(case: Case, units: Ints, registered_usd: Floats, proxy_usd: Floats) -> Floats:
    """The registered cost, unless it is blank or the resource elects the proxy cost (BID-3)."""
    elects_proxy = case["resources"]["cost_election"].to_numpy()[units] == "proxy"
    cost_usd = np.where(elects_proxy | np.isnan(registered_usd), proxy_usd, registered_usd)
    return np.nan_to_num(cost_usd)


def proxy_curves(case: Case) -> pd.DataFrame:
    """The hourly proxy cost of energy, of each resource that has heat rates (BID-4)."""
    rates = case.by_hour("heat_rates", "day_ahead")
    units = unit_numbers(case, rates)
    price = energy_usd_per_mwh(case, units, rates["btu_per_kwh"].to_numpy())
    return rising(rates.assign(unit=units, price=price)[SEGMENT], ["unit", "hour"])


def negotiated_curves(case: Case) -> pd.DataFrame:
    """Each hour's negotiated default energy bid. One for its time of use beats one for both."""
    given = case["default_energy_bids"]
    hours = pd.DataFrame(
        {
            "hour": np.arange(1, case.day.hours + 1),
            "period": np.where(case.day.on_peak(), "on_peak", "off_peak"),
        }
    )
    rows = given.assign(unit=unit_numbers(case, given)).merge(hours, how="cross")
    options = [rows.loc[rows["time_of_use"] == use, SEGMENT] for use in (rows["period"], "")]
    return rising(first_available(options, ["unit", "hour"]), ["unit", "hour"])


def default_curves(case: Case) -> pd.DataFrame:
    """Each hour's default energy bid, by the first option available in the SC's order (DA-7)."""
    proxy, negotiated = proxy_curves(case), negotiated_curves(case)
    variable_cost = proxy.assign(price=(1 + case.rules.default_bid_adder) * proxy["price"])  # DA-8
    ranked_first = case["resources"]["default_bid_option"].to_numpy() == "negotiated"
    preferred = negotiated[ranked_first[negotiated["unit"]]]
    return first_available([preferred, variable_cost, negotiated], ["unit", "hour"])
