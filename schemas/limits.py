"""How much one request may ask for."""

from msgspec import Struct

from schemas.numbers import UNIT

# These two keep the search's 64-bit integers from overflowing, so they are not settings.
AMOUNT_UNITS = 10**18
HORIZON = 10**9 * UNIT

MOST_LISTED = 10_000  # Pins, links, holidays, cash events, downtimes or set-up rows.
MOST_INSTALMENTS = 12
MOST_REPEATS = 100_000  # The events that an order's repeating ones may make.
MOST_MACHINES, MOST_OPERATIONS = 200, 20_000
MOST_RATE = 1000 * UNIT
DATED_HORIZON_DAYS = 36_525  # 100 years.
NARROWEST_CHART, WIDEST_CHART = 320, 2400


class Limits(Struct, frozen=True):
    """The most that a request may hold. Each is set by the variable CASHLINE_MAX_<NAME>."""

    body_bytes: int = 64 * 2**20
    jobs: int = 100_000
    jobs_with_terms: int = 5_000
    frontier_jobs: int = 1_000
    batch_orders: int = 10_000
    batch_jobs: int = 500_000
    time_limit: int = 600
    waiting_runs: int = 10_000
