"""Finds the terms that an order uses, which decide the search that it needs."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any

from schemas.field_table import JOB_FIELDS, ORDER_FIELDS, Field
from schemas.order import Job

_OF_A_JOB = [field for field in JOB_FIELDS if field.is_term]
_OF_AN_ORDER = [field for field in ORDER_FIELDS if field.is_term]
_job_terms = attrgetter(*(field.name for field in _OF_A_JOB))
_NO_TERMS = _job_terms(Job("", 1, 0, 0))


def terms_in_use(fields: Mapping[str, Any]) -> frozenset[str]:
    """Names the terms that a loaded order, or any of its jobs, gives a value that counts."""
    used = {field.name for field in _OF_AN_ORDER if _counts(field, fields.get(field.name))}
    for values in filter(_NO_TERMS.__ne__, map(_job_terms, fields["jobs"])):
        used.update(
            field.name
            for field, value in zip(_OF_A_JOB, values, strict=True)
            if _counts(field, value)
        )
    return frozenset(used)


def _counts(field: Field, value: object) -> bool:
    return bool(value) or (field.zero_counts and value is not None)
