"""The code's own promises: its tables are complete, and it can be read."""

import ast
import importlib
import inspect
import pkgutil
from collections import Counter

import pytest
from msgspec import structs

from schemas.field_table import JOB_FIELDS, ORDER_FIELDS, TERMS, names
from schemas.kinds import KINDS, ORDER_LOADERS
from schemas.order import Job
from schemas.order_schema import load_order
from schemas.run import Kind
from service.api.app import create_app
from service.cli.reports import REPORTS
from service.exports import FORMS
from service.files.reading import READING_PARAMETERS
from tests.support import orders, shops
from worker.runtime.settings import Settings
from worker.solver.policies import SEARCHES, search_for
from worker.tasks.kinds import ANSWERS, WORK


def test_the_table_of_fields_has_every_field_of_a_job():
    assert set(names(JOB_FIELDS)) | {"is_one_operation"} == {
        each.name for each in structs.fields(Job)
    }
    assert all(field.meaning.endswith(".") for field in (*JOB_FIELDS, *ORDER_FIELDS))


@pytest.mark.parametrize("name", sorted(set(names(JOB_FIELDS)) - {"operations"}))
def test_a_file_can_hold_each_field_of_a_job(name):
    assert f"column.{name}" in READING_PARAMETERS


def test_some_search_honours_every_term_at_once():
    assert SEARCHES[-1].HONOURS == TERMS


@pytest.mark.parametrize("term", sorted(TERMS))
def test_each_term_is_held_to_brute_force_on_a_search_that_honours_it(term):
    on_a_line = term in orders.TERMS
    assert on_a_line or term in shops.FEATURES
    draw = orders.order_with if on_a_line else shops.shop_with
    drawn = [load_order(draw((term,), seed)) for seed in range(9)]
    using = [order for order in drawn if term in order.terms]
    assert using
    assert all(term in search_for(order).HONOURS for order in using)


def test_every_layer_knows_every_kind_of_run():
    routes = {rule.rule for rule in create_app(Settings("unix:///nowhere")).url_map.iter_rules()}
    assert set(Kind) == KINDS.keys() == WORK.keys() == FORMS.keys()
    assert ORDER_LOADERS.keys() == ANSWERS.keys() == REPORTS.keys()
    assert {contract.route for contract in KINDS.values()} <= routes


@pytest.mark.parametrize(
    ("module", "name", "parameters"),
    [
        ("schemas.order_schema", "load_order", ["document", "limits"]),
        ("schemas.results", "schedule_document", ["schedule"]),
        ("worker.solver.policies", "solve", ["order", "budget"]),
        ("worker.solver.stop", "Budget", ["seconds", "interrupted"]),
        ("worker.solver.evaluator", "evaluate", ["order", "sequence"]),
        ("service.api.app", "create_app", ["settings"]),
        ("service.cli.main", "cashline", ["args", "kwargs"]),
    ],
)
def test_the_entry_points_keep_their_place_and_signature(module, name, parameters):
    entry_point = getattr(importlib.import_module(module), name)
    assert list(inspect.signature(entry_point).parameters) == parameters


def test_a_class_name_is_used_once():
    counts = Counter(
        node.name
        for package in ("schemas", "service", "worker")
        for path in (orders.ROOT / package).rglob("*.py")
        for node in ast.parse(path.read_text()).body
        if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in counts.items() if count > 1] == []


@pytest.mark.parametrize("package", ["schemas", "worker.solver", "worker.store"])
def test_every_public_class_and_function_says_what_it_is(package):
    folders = importlib.import_module(package).__path__
    modules = [each.name for each in pkgutil.walk_packages(folders, f"{package}.")]
    assert [name for module in modules for name in undocumented(module)] == []


def undocumented(name):
    module = importlib.import_module(name)
    for node in filter(is_public, ast.parse(inspect.getsource(module)).body):
        if not ast.get_docstring(node):
            yield f"{name}.{node.name}"
        for method in filter(is_public, node.body if isinstance(node, ast.ClassDef) else ()):
            # An override inherits its docstring.
            if not inspect.getdoc(getattr(getattr(module, node.name), method.name)):
                yield f"{name}.{node.name}.{method.name}"


def is_public(node):
    return isinstance(node, ast.ClassDef | ast.FunctionDef) and not node.name.startswith("_")
