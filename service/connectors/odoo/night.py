"""Fetches a company's plan from the latest night, and refuses one that must not be applied."""

from datetime import UTC, datetime
from typing import Any

from msgspec import Struct

from service.client import Client
from service.connectors.odoo.book import REFERENCE
from service.exits import EXIT_STATUS, FailedError

Document = dict[str, Any]


class NightPlan(Struct, frozen=True):
    """A valid plan, and the order that it is for."""

    run_id: str
    made_at: datetime
    book_sent_at: str
    order: Document
    plan: Document


def night_plan(client: Client, name: str) -> NightPlan:
    """Waits a while for a night that still runs."""
    page = client.plan_of(name)
    book = None if page["stale"] else client.book(name)
    if book is None or page["book_version"] not in (None, book["version"]):
        cause = (
            f"The plan of {name} is stale: its book has changed since the night of {page['date']}."
        )
        raise _refusal(cause, "Let a night run.")
    own = [at for at, order in enumerate(book["orders"]) if order.get("reference") == REFERENCE]
    if len(own) != 1:
        raise _refusal(f"The book of {name} is not one from Odoo.", "Run `cashline odoo pull`.")
    run = client.run_of(page["run_id"])
    items = [item for item in page["items"] if item["reference"] == REFERENCE]
    if run["state"] != "succeeded" or not items:
        raise _refusal(
            f"The night of {page['date']} is {run['state']}.", "Let it end, or run another."
        )
    plan, error = items[0]["result"], items[0]["error"]
    if plan is None:
        raise _refusal(f"The night failed for {name}: {error['detail']}", "Correct its book.")
    if EXIT_STATUS[plan["status"]] or plan["violations"]:
        why = plan["explanation"] or next(iter(plan["violations"]), {"detail": ""})
        cause = f"The plan of {name} is invalid ({plan['status']}). {why['detail']}"
        raise _refusal(cause, "Change the floor or the dates, and pull again.")
    made_at = datetime.fromisoformat(run["created_at"]).astimezone(UTC).replace(tzinfo=None)
    return NightPlan(run["id"], made_at, book["updated_at"], book["orders"][own[0]], plan)


def _refusal(cause: str, remedy: str) -> FailedError:
    return FailedError(f"{cause} Nothing was written. {remedy}")
