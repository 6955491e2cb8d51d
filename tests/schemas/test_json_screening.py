import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas import json_outline
from schemas.field_table import JOB_FIELDS
from schemas.json_keys import repeated_key
from schemas.json_outline import JsonOutline
from schemas.json_screening import CellScreen, screen, screen_orders
from schemas.limits import MOST_MACHINES, MOST_OPERATIONS, Limits
from schemas.problems import ProblemError

TEXTS = st.text('a:,"\\[]{}u03é', max_size=6)
DOCUMENTS = st.recursive(
    st.integers() | TEXTS,
    lambda inner: st.lists(inner, min_size=1) | st.dictionaries(TEXTS, inner, min_size=1),
    max_leaves=20,
)


def widths(value):
    if not isinstance(value, list | dict):
        return []
    inner = value.values() if isinstance(value, dict) else value
    return [len(value), *(width for each in inner for width in widths(each))]


def refusal(check, text):
    with pytest.raises(ProblemError) as caught:
        check(text, Limits())
    return caught.value.faults[0].code, caught.value.faults[0].pointer


@given(DOCUMENTS, st.integers(1, 40))
def test_an_outline_counts_what_a_parser_builds(document, block_bytes):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_outline, "_BLOCK_BYTES", block_bytes)
        outline, expected = JsonOutline(json.dumps(document).encode()), widths(document)
        assert outline.values == sum(expected)
        assert not outline.is_wider_than(max(expected, default=0))
        assert not expected or outline.is_wider_than(max(expected) - 1)


@given(DOCUMENTS, DOCUMENTS)
def test_a_key_is_found_only_if_it_is_repeated(first, second):
    one, other = json.dumps(first), json.dumps(second).replace("a", "\\u003a")
    assert repeated_key(f'{{"k": {one}, "l": {one}}}'.encode()) is None
    assert repeated_key(f'{{"k": {one}, "k": {other}}}'.encode()) is not None


@pytest.mark.parametrize(
    ("text", "pointer"),
    [
        (r'{"cash_floor": 0, "cash_floor": null}', "/cash_floor"),
        (r'{"cash_floor": 0, "cash\u005ffloor": 0}', "/cash_floor"),
        (r'{"jobs": [{}, {"payments": [{"days": 1, "days": 2}]}]}', "/jobs/1/payments/0/days"),
        (r'{"a/b": 1, "a\/b": "\u003a"}', "/a~1b"),
        (r'{"😀": 1, "\ud83d\ude00": "\\u003a"}', "/😀"),
        ('{"a": ' + "9" * 5000 + ', "a": 1}', "/a"),
        ("[" * 400 + '{"a": 1, "a": 1}' + "]" * 400, "/0" * 400 + "/a"),
    ],
    ids=range(7),
)
def test_a_repeated_key_is_named_with_its_place(text, pointer):
    assert refusal(screen, text.encode()) == ("duplicate_key", pointer)


def test_a_large_batch_is_searched_in_its_orders_and_around_them():
    orders = b",".join([b'{"jobs":[%b]}' % b",".join([b'{"id":1}'] * 100)] * 3000)
    screen_orders(b'{"orders":[%b]}' % orders, Limits())
    for text, pointer in (
        (b'{"orders":[%b,{"a":1,"a":2}]}', "/orders/3000/a"),
        (b'{"orders":[],"orders":[%b]}', "/orders"),
        (b'{"orders":[%b],"orders":[]}', "/orders"),
        (b'{"until":1,"orders":[%b],"until":2}', "/until"),
    ):
        assert refusal(screen_orders, text % orders) == ("duplicate_key", pointer)


def test_the_most_jobs_pass_with_every_field():
    job = json.dumps(dict.fromkeys(field.name for field in JOB_FIELDS)).encode()
    screen(b'{"jobs":[%b]}' % b",".join([job] * Limits().jobs), Limits())


def test_the_most_operations_pass_with_every_machine():
    ids = list(range(MOST_MACHINES))
    job = json.dumps({"operations": [{"duration": 1, "machines": ids}] * 2}, separators=",:")
    machines = json.dumps([{"id": each} for each in ids])
    order = f'{{"machines":{machines},"jobs":[{",".join([job] * (MOST_OPERATIONS // 2))}]}}'
    screen(order.encode(), Limits())
    misplaced = order.replace('"operations"', '"payments"')
    assert refusal(screen, misplaced.encode()) == ("over_limit", "")


def test_cells_are_counted_together():
    cells, numbers = CellScreen(), json.dumps([1.5] * 10_000).encode()
    assert not any(cells.fault(b'[{"days":1},{"days":2}]') for _ in range(1000))
    assert not cells.fault(numbers)
    assert any(cells.fault(numbers) for _ in range(100))
