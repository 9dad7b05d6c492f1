"""Who goes short when a run's cash does not cover it (BIL-23, tariff section 11.29.17.1)."""

from settlement.billing.cash.debts import pro_rata, total
from settlement.billing.cash.records import Claim, Default, Rank

FUND_RANKS = (Rank.GMC, Rank.FERC, Rank.INTERNAL)


def cuts(owed: list[Claim], cash_cents: int, small_cents: int) -> list[Claim]:
    """What is not paid, of all that the funds and the creditors are owed."""
    creditors = [claim for claim in owed if claim.rank is Rank.CREDITOR]
    tiers = [[claim for claim in owed if claim.rank is rank] for rank in FUND_RANKS]
    tiers.append([claim for claim in creditors if claim.cents < small_cents])
    tiers.append([claim for claim in creditors if claim.cents >= small_cents])
    paid: list[Claim] = []
    for tier in tiers:
        paid += pro_rata(min(cash_cents - total(paid), total(tier)), tier)
    return _less(owed, paid)


def by_default(borne: list[Claim], defaults: list[Default]) -> list[Claim]:
    """Share what each bore among the defaults, so that each default's claims add up to it."""
    claims = []
    for default in defaults:
        parts = pro_rata(default.cents, borne)
        claims += [part.model_copy(update={"invoice": default.invoice}) for part in parts]
        borne = _less(borne, parts)
    return claims


def _less(claims: list[Claim], parts: list[Claim]) -> list[Claim]:
    taken = {part.of(0): part.cents for part in parts}
    left = (claim.of(claim.cents - taken.get(claim.of(0), 0)) for claim in claims)
    return [claim for claim in left if claim.cents]
