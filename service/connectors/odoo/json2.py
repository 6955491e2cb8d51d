"""Calls Odoo's JSON-2 API, and turns each failure into one line that names the remedy."""

import os
import re
from collections.abc import Iterable
from typing import Any, TypeVar

import httpx
import msgspec

from schemas import json_text
from schemas.problems import ProblemError
from service.connectors.odoo.records import OdooRecord
from service.exits import BadInputError, FailedError
from worker.runtime.addresses import is_loopback

Record = TypeVar("Record", bound=OdooRecord)
Domain = list[Any]

_PAGE = 2000
_PATIENCE_SECONDS = 120
_SETTINGS = ("CASHLINE_ODOO_URL", "CASHLINE_ODOO_DATABASE", "CASHLINE_ODOO_API_KEY")
# By the start of a model's or a field's name, the module that brings it.
_MODULES = {
    "sale_line_id": "sale_mrp",
    "sale": "sale_management",
    "mrp": "mrp",
    "account": "account",
    **dict.fromkeys(("purchase", "created_purchase", "receipt_status"), "purchase_mrp"),
}


class Odoo:
    """One database, as the key's user sees it."""

    def __init__(self, url: str, database: str, key: str) -> None:
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise BadInputError("CASHLINE_ODOO_URL is not a URL. Write it as https://odoo.example.")
        if not (key + database).isascii() or not (key + database).isprintable():
            raise BadInputError("Odoo's key or database has characters that none has. Correct it.")
        self.url, self.database = str(address.copy_with(userinfo=b"")).rstrip("/"), database
        self._key = key
        self._http = httpx.Client(
            base_url=self.url,
            timeout=httpx.Timeout(_PATIENCE_SECONDS, connect=10),
            trust_env=not is_loopback(address.host),
            headers={
                "Authorization": f"Bearer {key}",
                "X-Odoo-Database": database,
                "Content-Type": "application/json",
            },
        )

    @classmethod
    def from_environment(cls) -> "Odoo":
        """The key comes only from here, so that no list of processes shows it."""
        values = [os.environ.get(name, "").strip() for name in _SETTINGS]
        if missing := [name for name, value in zip(_SETTINGS, values, strict=True) if not value]:
            raise BadInputError(f"Set {' and '.join(missing)}, so that Odoo can be reached.")
        return cls(*values)

    def call(self, model: str, method: str, company: int | None = None, **arguments: Any) -> Any:
        """Calls a model's method. Without the company, another company's costs would read as 0."""
        context = {"active_test": False, **arguments.pop("context", {})}
        context |= {"allowed_company_ids": [company]} if company else {}
        body = json_text.encode(arguments | {"context": context})
        try:
            response = self._http.post(f"/json/2/{model}/{method}", content=body)
        except httpx.HTTPError as error:
            raise self._failure(
                f"No answer from Odoo at {self.url}: {error or 'it took too long'}. "
                "Start it, or correct CASHLINE_ODOO_URL."
            ) from None
        try:
            answer = json_text.decode(response.content)
        except ProblemError:
            raise self._failure(self._why_not_odoo(response)) from None
        if not response.is_success and not (isinstance(answer, dict) and "message" in answer):
            raise self._failure(self._why_not_odoo(response))
        if not response.is_success:
            raise self._failure(self._why_refused(response.status_code, answer, model))
        return answer

    def search(self, kind: type[Record], company: int | None, domain: Domain) -> dict[int, Record]:
        """Reads the records that match, by id. Paging by id misses none if others come or go."""
        found: dict[int, Record] = {}
        while True:
            rows = self.call(
                kind.model,
                "search_read",
                company,
                domain=[["id", ">", max(found, default=0)], *domain],
                fields=kind.__struct_fields__,
                order="id",
                limit=_PAGE,
                load=None,
            )
            found |= {record.id: record for record in self._records(kind, rows)}
            if len(rows) < _PAGE:
                return found

    def among(
        self, kind: type[Record], company: int, field: str, ids: Iterable[int | None], *domain: Any
    ) -> dict[int, Record]:
        """Reads the records whose field is one of these ids."""
        wanted = sorted(set(filter(None, ids)))
        return self.search(kind, company, [[field, "in", wanted], *domain]) if wanted else {}

    def linked(
        self, kind: type[Record], company: int, ids: Iterable[int | None]
    ) -> dict[int, Record]:
        """Reads records that others point to. Odoo leaves out those that the user may not see."""
        wanted = set(filter(None, ids))
        found = self.among(kind, company, "id", wanted)
        if hidden := wanted - found.keys():
            raise FailedError(
                f"The key's user may not see {kind.model} {min(hidden)}, which an open order "
                "needs. Give the user the right to see all such documents."
            )
        return found

    def _records(self, kind: type[Record], rows: Any) -> list[Record]:
        try:
            filled = [
                {name: each for name, each in row.items() if each is not False} for row in rows
            ]
            return msgspec.convert(filled, list[kind])  # type: ignore[valid-type]
        except (msgspec.ValidationError, AttributeError, TypeError) as error:
            cause = f"{self.url} does not give {kind.model} as Odoo 19 does: {error}."
            raise self._failure(f"{cause} Check the version, and CASHLINE_ODOO_URL.") from None

    def _why_not_odoo(self, response: httpx.Response) -> str:
        if response.status_code >= 500:
            return f"Odoo at {self.url} is away ({response.status_code}). Try again later."
        if "No database" in response.text:
            return f"Odoo has no database {self.database!r}. Correct CASHLINE_ODOO_DATABASE."
        return (
            f"{self.url} answered {response.status_code}, and not as Odoo 19 does. Check "
            "CASHLINE_ODOO_URL and CASHLINE_ODOO_DATABASE, and that the module rpc is installed."
        )

    def _why_refused(self, status: int, answer: Any, model: str) -> str:
        message = " ".join(str(answer["message"]).replace(self._key, "…").split())[:300]
        if status == 401:
            return (
                "Odoo refuses the key: it is wrong or has expired. Correct CASHLINE_ODOO_API_KEY."
            )
        if status == 403:
            return f"The key's user lacks a right on {model}. Grant it. Odoo says: {message}"
        lacking = re.search(
            r"model '([\w.]+)' does not exist|Invalid field '?(?:[\w.]+\.)?(\w+)", message
        )
        if lacking:
            name = lacking[1] or lacking[2]
            module = next(
                (each for start, each in _MODULES.items() if name.startswith(start)), None
            )
            remedy = f"Install the module {module}." if module else "Cashline needs Odoo 19."
            return f"Odoo has no {name}. {remedy}"
        return f"Odoo refused a call on {model} ({status}): {message}"

    def _failure(self, line: str) -> FailedError:
        return FailedError(line.replace(self._key, "…") if len(self._key) > 8 else line)
