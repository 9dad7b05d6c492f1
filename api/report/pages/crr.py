"""A CRR process: what was awarded, at what prices, and what held it back."""

import pandas as pd

from api.report import charts
from api.report.parts import Control, Figure, Headline, Opening, Option, Page, Section, first_rows
from api.report.view import View
from api.report.words import count, limit_name, number, round_usd, term

MOST_NAMES = 24


def crr_page(view: View) -> Page:
    summary, awards, status = view.results.summary, view["crr_awards"], view["crr_status"]
    accepted = int((status["status"] == "accepted").sum())
    limits = len(view["crr_constraints"].drop_duplicates(["constraint", "contingency"]))
    headlines = [
        Headline("Entries accepted", f"{accepted:,} of {len(status):,}"),
        Headline("Awarded", f"{number(awards['mw'].sum(), 1)} MW", count(len(awards), "award")),
        Headline("Revenue", round_usd(awards["amount_usd"].sum()), "owed by holders, net"),
        Headline("Binding limits", f"{limits:,}"),
    ]
    held = view["crrs"]
    sentence = (
        f"Afterwards {count(held['holder'].nunique(), 'holder')} had {count(len(held), 'right')}."
    )
    made = (make(view) for make in (_awards, _prices, _limits, _entries))
    return Page(
        f"CRR process: {summary['process']}",
        f"On the case of {summary['trading_day']}",
        Opening(headlines, [sentence], summary["warnings"]),
        [section for section in made if section is not None],
    )


def _period(rows: pd.DataFrame) -> pd.Series:
    return (rows["term"] + " " + rows["time_of_use"].map(term).str.lower()).str.strip()


def _awards(view: View) -> Section | None:
    awards = view["crr_awards"].sort_values("mw", ascending=False, key=abs)
    if awards.empty:
        return None
    mw = awards.groupby("holder")["mw"].sum().nlargest(MOST_NAMES)
    names = list(mw.index)
    layout = {"xaxis": charts.axis("Awarded", "MW"), "yaxis": charts.names_axis(names)}
    bars = charts.name_bars("", charts.BLUE, "MW", mw)
    figure = Figure("By holder", [bars], layout, height_px=charts.names_height_px(names))
    columns = ["holder", "source", "sink", "period", "mw", "price", "amount_usd"]
    cells = awards.assign(period=_period(awards))[columns].to_numpy()
    rows = ((*row[:4], number(row[4], 1), *map(number, row[5:])) for row in cells)
    headings = ("Holder", "Source", "Sink", "Period", ">MW", ">Price ($/MW)", ">Owed ($)")
    table = first_rows("The largest awards", headings, rows, "crr_awards")
    return Section("Awards", "MW are added up over terms and times of use.", [figure], [table])


def _prices(view: View) -> Section | None:
    prices = view["crr_prices"]
    if prices.empty:
        return None
    wide = prices.groupby([prices["location"], _period(prices)])["price"].mean().unstack()
    ranked = wide.loc[wide.mean(axis=1).sort_values(ascending=False).index]
    half, note = MOST_NAMES // 2, ""
    if len(ranked) > MOST_NAMES:
        ranked = pd.concat([ranked.head(half), ranked.tail(half)])
        note = f"The {half} highest and the {half} lowest."
    names = list(ranked.index)
    options = [Option(str(period), [{"x": values}]) for period, values in ranked.items()]
    bars = charts.name_bars("", charts.BLUE, "$/MW", ranked.iloc[:, 0])
    layout = {"xaxis": charts.axis("Price", "$/MW"), "yaxis": charts.names_axis(names)}
    menu = Control("menu", "Period", options)
    figure = Figure("By location", [bars], layout, menu, note, charts.names_height_px(names))
    return Section("Prices", "A path's price is its sink's less its source's.", [figure])


def _limits(view: View) -> Section | None:
    limits = view["crr_constraints"].sort_values("shadow_price", ascending=False)
    if limits.empty:
        return None
    columns = ["constraint", "contingency", "period", "limit_mw", "fixed_mw", "shadow_price"]
    rows = (
        (limit_name(name, lost), period, number(limit_mw, 1), number(held_mw, 1), number(price))
        for name, lost, period, limit_mw, held_mw, price in limits.assign(period=_period(limits))[
            columns
        ].to_numpy()
    )
    headings = ("Limit", "Period", ">Released (MW)", ">Already held (MW)", ">Shadow price")
    table = first_rows("Binding limits", headings, rows, "crr_constraints")
    sentence = "A shadow price is in $/MW in an auction, and in MW awarded per MW in an allocation."
    return Section("Limits", sentence, tables=[table])


def _entries(view: View) -> Section | None:
    status = view["crr_status"]
    if status.empty:
        return None
    ranked = status.sort_values("status", ascending=False, kind="stable")
    rows = ranked[["entry", "holder", "status", "rule", "message"]].to_numpy().tolist()
    table = first_rows("Entries", ("Entry", "Holder", "Status", "Rule", "Why"), rows, "crr_status")
    return Section("Entries", "Those that were not accepted come first.", tables=[table])
