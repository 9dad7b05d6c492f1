"""What leaves the penalty reserve and the surplus account (BIL-22, BIL-28)."""

from datetime import date, timedelta

from settlement.billing.amounts import cents_of, split
from settlement.billing.cash.accounts import GRID_MANAGEMENT, PENALTY_RESERVE, SURPLUS, fund_cents
from settlement.billing.cash.records import SurplusPayout, YearEnd
from settlement.billing.cycle.calendar import months_after
from settlement.billing.journal import Account, Entry, Item, Journal, refusal
from settlement.billing.settings import settings
from settlement.billing.statements import Statement

GMC_MONTHS = 12


def end_year(journal: Journal, year: int, on: date) -> YearEnd:
    """Move the penalty reserve's excess on 31 December to the GMC (tariff 11.29.9.6.4)."""
    if held := journal.find(YearEnd, YearEnd(on=on, year=year, excess_cents=0).key):
        return held
    if on < (last := date(year, 12, 31)):
        raise refusal(f"year {year}", f"it is not over on {on}", f"Date it {last} or later")
    # What a default has drawn since then cannot be moved as well.
    holds = min(fund_cents(journal, PENALTY_RESERVE, day) for day in (last + timedelta(1), None))
    excess = max(holds - cents_of(settings(journal).penalty_reserve_most_usd), 0)
    record = YearEnd(on=on, year=year, excess_cents=excess)
    entries = [
        Entry(Account.FUND, PENALTY_RESERVE, excess, Item.PENALTY, record.key),
        Entry(Account.FUND, GRID_MANAGEMENT, -excess, Item.PENALTY, record.key),
    ]
    journal.append(record, entries)
    return record


def pay_out_surplus(journal: Journal, on: date) -> SurplusPayout:
    """Credit what is above the Board's level, by the last 12 months' GMC (tariff 11.29.9.6.3)."""
    nothing = SurplusPayout(on=on, cents_by_party={})
    if held := journal.find(SurplusPayout, nothing.key):
        return held
    if (level_usd := settings(journal).surplus_level_usd) is None:
        cure = "Set surplus_level_usd in settings.csv, and run `gridclear books load`"
        raise refusal("settings", "the Board's level for the surplus account is not set", cure)
    if (excess := fund_cents(journal, SURPLUS) - cents_of(level_usd)) <= 0:
        return nothing
    record = SurplusPayout(on=on, cents_by_party=split(excess, _gmc_cents(journal, on)))
    if not record.cents_by_party:
        problem = f"nobody was charged GMC in the {GMC_MONTHS} months to {on} (BIL-28)"
        raise refusal(SURPLUS, problem, "Publish statements with the GMC's rates first")
    entries = [
        Entry(Account.UNBILLED, party, -cents, Item.PENALTY, record.key)
        for party, cents in record.cents_by_party.items()
    ]
    journal.append(
        record, [*entries, Entry(Account.FUND, SURPLUS, excess, Item.PENALTY, record.key)]
    )
    return record


def _gmc_cents(journal: Journal, on: date) -> dict[str, int]:
    rows = journal.entries(Account.UNBILLED, kind=Statement)
    recent = (rows["on"] > months_after(on, -GMC_MONTHS)) & (rows["on"] <= on)
    charged = rows[recent & (rows["item"] == Item.GMC)].groupby("party")["cents"].sum()
    return {str(party): int(cents) for party, cents in charged.items() if cents > 0}
