import json

from schemas.kinds import ORDER_LOADERS
from schemas.run import Kind
from service.cli.bulk_reports import batch_report
from service.cli.output import Output
from service.cli.reports import REPORTS
from tests.support.orders import fault, order_of, three_jobs

EARLY_EVENT = three_jobs(cash_events=[{"at": -1, "amount": 5}])


def report(run):
    return REPORTS[run.kind](ORDER_LOADERS[run.kind](run.request, None), run.result)


def rows(run):
    return [line.split() for line in report(run).splitlines()]


def test_a_move_shows_its_places_ends_lateness_and_fee(finish):
    run = finish(fault("fees-hidden"))
    assert ["A", "1", "2", "10.00", "15.00", "5.00", "later", "+5.00", "+200.00"] in rows(run)
    assert "This plan loses 200.00 in closing cash against the order as given." in report(run)


def test_of_many_moves_the_largest_are_shown_and_the_rest_are_pointed_to(finish):
    run = finish(order_of(*((20 - index, 0, 1) for index in range(20)), policy="spt"))
    lines = report(run).splitlines()
    title = lines.index("Jobs that move against the order as given: 20 of 20")
    assert lines[title + 3].split() == ["T", "20", "1", "210.00", "1.00", "209.00", "earlier"]
    assert lines[title + 18].startswith("And 5 more. With --output plan.xlsx")


def test_each_machine_has_a_work_list_of_its_own(finish):
    jobs = (2, 0, 1, {"machine": "saw"}), (3, 0, 1, {"machine": "mill\x1b"})
    printed = rows(finish(order_of(*jobs, machines=[{"id": "saw"}, {"id": "mill\x1b"}])))
    assert [printed[at + 2] for at, row in enumerate(printed) if row[:1] == ["Machine"]] == [
        ["saw", "A", "1", "0.00", "2.00"],
        ["mill\\x1b", "B", "1", "0.00", "3.00"],
    ]


def test_each_policy_has_its_own_closing_cash(finish):
    printed = rows(finish(fault("fees-hidden") | {"policies": ["max_average"]}, Kind.COMPARISON))
    assert [row[-3:] for row in printed[2:4]] == [
        *(["0.00", "0", "2,500.00"], ["200.00", "1", "2,300.00"])
    ]


def test_a_batch_says_what_it_costs(finish_batch):
    printed = batch_report(finish_batch(fault("fees-hidden")).result)
    assert "Costs: 200.00 more in late fees; 1 more late job." in printed


def test_a_doubt_is_printed_first_and_once(finish, capsys):
    run = finish(EARLY_EVENT)
    Output().deliver(run, lambda: report(run))
    printed, detail = capsys.readouterr().out, run.result["warnings"][0]["detail"]
    assert printed.startswith(f"Doubt: {detail}\n")
    assert printed.count(detail) == 1


def test_a_doubt_does_not_spoil_the_json(finish, capsys):
    Output(as_json=True).deliver(finish(EARLY_EVENT), str)
    printed = capsys.readouterr()
    assert (json.loads(printed.out)["status"], printed.err[:6]) == ("optimal", "Doubt:")
