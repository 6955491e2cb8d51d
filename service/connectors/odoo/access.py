"""Finds the companies to work on, and makes sure that the key sees all of their data."""

from collections import Counter
from collections.abc import Sequence

from schemas.validation import quoted
from service.connectors.odoo.json2 import Odoo
from service.connectors.odoo.records import Company
from service.exits import BadInputError, FailedError

# With less, Odoo does not refuse: it hides some records, and the cash would be wrong.
_RIGHTS = {
    "Manufacturing: User": ("mrp.production", "mrp.group_mrp_user"),
    "Sales: User: All Documents": ("sale.order", "sales_team.group_sale_salesman_all_leads"),
    "Purchase: User": ("purchase.order", "purchase.group_purchase_user"),
    "Accounting: Invoicing": (
        "account.move",
        "account.group_account_invoice",
        "account.group_account_readonly",
    ),
}


def companies_of(odoo: Odoo, names: Sequence[str]) -> list[Company]:
    """Those named, in any case, or else all that the key's user works for."""
    user = odoo.call("res.users", "context_get")["uid"]
    _require_rights(odoo, user)
    (own,) = odoo.call("res.users", "read", ids=[user], fields=["company_ids"])
    domain = [["id", "in", own["company_ids"]], ["active", "=", True]]
    companies = list(odoo.search(Company, None, domain).values())
    books = Counter(company.book for company in companies)
    if unknown := [name for name in names if name.lower() not in books]:
        raise BadInputError(
            f"The key's user has no company {quoted(unknown[0])}. Allow it for the user, or name "
            f"one of: {', '.join(map(quoted, books))}."
        )
    chosen = [each for each in companies if not names or each.book in map(str.lower, names)]
    if twins := [company.book for company in chosen if books[company.book] > 1]:
        raise FailedError(f"Two companies would share the book {quoted(twins[0])}. Rename one.")
    return chosen


def _require_rights(odoo: Odoo, user: int) -> None:
    lacking = []
    for right, (model, *groups) in _RIGHTS.items():
        if not any(odoo.call("res.users", "has_group", ids=[user], group_ext_id=g) for g in groups):
            odoo.call(model, "has_access", operation="read")  # It fails if the module is missing.
            lacking.append(quoted(right))
    if lacking:
        raise FailedError(f"The key's user lacks a right. In Odoo, grant it {', '.join(lacking)}.")
