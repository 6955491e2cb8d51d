"""The types that openapi-typescript generates."""

import json
import re
import shutil

import pytest

from tests.clients.guide import GUIDE, HERE, blocks, run


@pytest.fixture(scope="module")
def compiled(typescript_project, service):
    shutil.copy(HERE / "program.ts", typescript_project)
    (typescript_project / "example.ts").write_text(blocks("ts")[0])
    options = "--strict --target es2022 --module nodenext"
    run(f"npx tsc {options} cashline.d.ts program.ts example.ts", typescript_project, service)
    return typescript_project


def test_no_type_is_an_object_that_can_hold_nothing(typescript_project):
    types = (typescript_project / "cashline.d.ts").read_text()
    assert re.findall(r"(\S+) \S+ Record<string, never>", types) == ["webhooks", "$defs"]


def test_the_guides_example_gets_the_plan(compiled, service):
    assert run("node example.js", compiled, service) == "optimal [ 'C', 'B', 'A' ] 8.458333\n"


def test_the_service_accepts_what_the_types_allow(compiled, service):
    # The shop's one job takes 2 days on the saw and 3 on the mill.
    assert json.loads(run("node program.js", compiled, service)) == {
        "order": "8.458333",
        "shop": 5,
        "batch": 2,
        "book": ["A", "B", "C"],
        "group": "-100",
    }


def test_the_guide_names_the_versions_that_are_tested():
    pinned = json.loads((HERE / "package.json").read_text())["devDependencies"]
    del pinned["@types/node"]
    assert [name for name, version in pinned.items() if f"{name}@{version}" not in GUIDE] == []
