"""Synthetic figures for each fuel: typical of its kind, and true of no real plant."""

from typing import NamedTuple


class Fuel(NamedTuple):
    # As the data spell it.
    names: tuple[str, ...]
    technology: str
    # The cost of the first MWh above Pmin, and how much dearer the last is, as a share of that.
    usd_per_mwh: float
    rise: float = 0
    # The share of Pmax that it can give, unless the weather decides.
    available: float = 1
    # A share of Pmax per minute.
    ramp: float = 0.2
    # These four are of a unit that must be committed.
    pmin: float = 0
    min_up_h: float = 0
    startup_minutes: float = 0
    startup_usd_per_mw: float = 0
    # The share of Pmax x 24 hours that a large unit may give in the day.
    daily_energy: float | None = None
    sells_reserves: bool = False


FUELS = {
    "combined_cycle": Fuel(
        ("Natural Gas Fired Combined Cycle",),
        "combined_cycle",
        usd_per_mwh=34,
        rise=0.2,
        ramp=0.03,
        pmin=0.4,
        min_up_h=4,
        startup_minutes=120,
        startup_usd_per_mw=55,
        sells_reserves=True,
    ),
    "turbine": Fuel(
        ("Natural Gas Fired Combustion Turbine",),
        "combustion_turbine",
        usd_per_mwh=50,
        rise=0.15,
        ramp=0.1,
        pmin=0.3,
        min_up_h=1,
        startup_minutes=10,
        startup_usd_per_mw=25,
        sells_reserves=True,
    ),
    "steam": Fuel(
        ("Natural Gas Steam Turbine",),
        "steam",
        usd_per_mwh=47,
        rise=0.2,
        ramp=0.015,
        pmin=0.15,
        min_up_h=8,
        startup_minutes=360,
        startup_usd_per_mw=80,
        sells_reserves=True,
    ),
    "engine": Fuel(
        ("Natural Gas Internal Combustion Engine", "Other Natural Gas"), "reciprocating", 46
    ),
    "oil": Fuel(("Petroleum Liquids",), "combustion_turbine", 160),
    "nuclear": Fuel(("Nuclear",), "nuclear", 8, ramp=0.003, pmin=0.7, min_up_h=24),
    "hydro": Fuel(
        ("Conventional Hydroelectric", "Hydroelectric Pumped Storage"),
        "hydro",
        usd_per_mwh=26,
        rise=1.2,
        available=0.8,
        daily_energy=0.5,
        sells_reserves=True,
    ),
    "geothermal": Fuel(("Geothermal",), "other", 5, available=0.9),
    "biomass": Fuel(
        ("Landfill Gas", "Municipal Solid Waste", "Other Waste Biomass", "Wood/Wood Waste Biomass"),
        "other",
        usd_per_mwh=24,
        available=0.8,
    ),
    "other": Fuel(
        ("All Other", "Other Gases", "Conventional Steam Coal", "Petroleum Coke"), "other", 30
    ),
    # Credits for renewable energy make these bid below 0.
    "solar": Fuel(("Solar Photovoltaic", "Solar Thermal without Energy Storage"), "solar", -8),
    "wind": Fuel(("Onshore Wind Turbine",), "wind", -12),
    "battery": Fuel(("Batteries",), "other", 55, ramp=1),
    "import": Fuel(("IMPORT",), "other", 32, rise=0.8, ramp=1),
}
