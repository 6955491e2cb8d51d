"""A batch's and a study's results as a person reads them in a terminal."""

from decimal import Decimal

from schemas.results import Document
from service.cli.reports import when_lowest
from service.cli.tables import Column, figures, table, words
from service.exits import printable
from service.files.writing.appraisal import gains_and_costs
from service.files.writing.joint_appraisals import batch_appraisal

_CASH = {
    "Value": "value",
    "Average cash": "average_cash",
    "Minimum cash": "minimum_cash",
    "Closing cash": "closing_cash",
}


def batch_report(batch: Document) -> str:
    rows = batch["subsidiaries"]
    columns = [
        words("Subsidiary", (row["subsidiary"] or "(none)" for row in rows)),
        words("Orders", map(_outcomes, rows)),
        words("Currency", (row.get("currency") or "" for row in rows)),
        *(figures(title, [row.get(name) for row in rows], 2) for title, name in _CASH.items()),
        figures("Late fees", [Decimal(row.get("late_fees") or 0) or None for row in rows], 2),
        figures("Late jobs", [row.get("late_jobs") or None for row in rows]),
        *(
            figures(f"{title}, {policy}", [row["policies"][policy].get(name) for row in rows], 2)
            for policy in batch["policies"]
            for title, name in (("Value", "value"), ("Average", "average_cash"))
        ),
    ]
    lines = [table(columns), "", f"Orders  {_outcomes(batch)}"]
    if group := batch["group"]:
        lines.append(
            f"Group   lowest at {Decimal(group['minimum_cash']):z,.2f} {when_lowest(group)}, "
            f"closing at {Decimal(group['closing_cash']):z,.2f}"
        )
        lines += _together(group) if "status" in group else ()
    elif batch["succeeded"]:
        lines.append("Group   not added up, as exchange rates are missing")
    if (appraisal := batch_appraisal(batch)) and appraisal.figures:
        lines += ["", appraisal.headline, *gains_and_costs(appraisal.figures)]
    return "\n".join(lines)


def _together(group: Document) -> list[str]:
    alone, aim = group["alone"], "value" if group["policy"] == "max_value" else "average_cash"
    floor = group["cash_floor"] and f", with a floor of {Decimal(group['cash_floor']):z,.2f}"
    lines = [
        f"        {group['status']} ({group['policy']}){floor or ''}",
        f"Alone   lowest at {Decimal(alone['minimum_cash']):z,.2f}; giving way costs "
        f"{Decimal(alone[aim]) - Decimal(group[aim]):z,.2f} in {aim.replace('_', ' ')}",
    ]
    return lines + ([group["explanation"]["detail"]] if group["explanation"] else [])


def _outcomes(totals: Document) -> str:
    counts = {**totals["statuses"], "failed": totals["failed"]}
    return ", ".join(f"{count:,} {outcome}" for outcome, count in counts.items() if count)


def trouble_line(item: Document) -> str | None:
    name = " ".join(filter(None, (item["subsidiary"], item["reference"]))) or f"at {item['index']}"
    if item["error"]:
        return printable(f"Order {name} failed: {item['error']['detail']}")
    plan = item["result"]
    cause = plan["explanation"] or next(iter(plan["violations"]), None)
    return cause and printable(f"Order {name} is {plan['status']}: {cause['detail']}")


def study_report(study: Document) -> str:
    rows = []
    for policy, distances in study["distances"].items():
        rows.append((policy, distances))
        rows += [(f"  at {part['tolerance']}", part) for part in distances.get("by_tolerance", ())]

    def shares(title: str, name: str) -> Column:
        cells = ["" if row[name] is None else f"{row[name]:z.1%}" for _, row in rows]
        return Column(title, cells, numeric=True)

    columns = [
        words("Policy and tolerance", (label for label, _ in rows)),
        shares("Below the best average", "average_cash"),
        shares("Below the best minimum", "minimum_cash"),
    ]
    footer = f"max_average beats greedy on {study['greedy_suboptimal_share']:.1%} of the orders."
    if study["unproved_orders"]:
        footer += f" Time ran out on {study['unproved_orders']:,}."
    return "\n".join([table(columns), "", footer])
