#!/bin/sh
# February 2026 from bids to cash. docs/books.md works out its figures.
# Usage: examples/month/run.sh [FOLDER]
set -eu
month=$(cd "$(dirname "$0")" && pwd)
mkdir -p "${1:-out/month}" && cd "${1:-out/month}"
# So that the example never writes in real books.
unset GRIDCLEAR_DATABASE_URL GRIDCLEAR_BLOB_URL

gridclear run "$month/case" --days 28 --out days --executor inline
gridclear books load "$month/terms" --on 2026-02-01
gridclear settle days --executor inline

# RIVER disputes 3 February. MILL pays after 10:00, four weeks running.
gridclear invoice --on 2026-02-18
gridclear dispute file 2026-02-03/T+9B --party RIVER --item SET-5 --amount 450 \
    --reason "HYDRO ran on an instruction that the statement leaves out" --on 2026-02-20
gridclear cash receive "$month/receipts/2026-02-24.csv"
gridclear cash clear --on 2026-02-24
gridclear invoice --on 2026-02-25
gridclear cash receive "$month/receipts/2026-03-03.csv"
gridclear cash clear --on 2026-03-03
gridclear invoice --on 2026-03-04
gridclear cash receive "$month/receipts/2026-03-10.csv"
gridclear cash clear --on 2026-03-10
gridclear invoice --on 2026-03-11
gridclear close 2026-02 --on 2026-03-12
gridclear dispute decide D-1 approve --award 300 --reason "The log bears out most of it" --on 2026-03-16
gridclear cash receive "$month/receipts/2026-03-17.csv"
gridclear cash clear --on 2026-03-17

# MILL defaults. The others are billed for it, and repaid when it pays a week later.
gridclear invoice --on 2026-03-18
gridclear cash receive "$month/receipts/2026-03-24.csv"
gridclear cash clear --on 2026-03-24
gridclear cash allocate MILL --on 2026-03-24
gridclear invoice --on 2026-03-25
gridclear cash receive "$month/receipts/2026-03-31.csv"
gridclear cash clear --on 2026-03-31
gridclear cash receive --reference MILL-arrears --invoice W20260318-002 --amount 13220 --on 2026-03-31
gridclear invoice --on 2026-04-01
gridclear cash receive "$month/receipts/2026-04-07.csv"
gridclear cash clear --on 2026-04-07

# T+70B takes in two meters, a price and the award.
gridclear resettle 2026-02-01 --to 2026-02-28 --version T+70B --dispute D-1 \
    --meters "$month/meters.csv" --prices "$month/prices.csv" --executor inline
gridclear invoice --on 2026-05-13
gridclear cash receive "$month/receipts/2026-05-19.csv"
gridclear cash clear --on 2026-05-19
gridclear close 2026-02 --on 2026-06-08

gridclear dispute list
gridclear books balances
gridclear books audit
