"""Runs the benchmarks, and prints their tables as Markdown."""

import os
import platform
from pathlib import Path

import click

from benchmarks import crowding, groups, money, scale, search, service, shops, terms
from worker.solver.warming import warm_up

PARTS = (
    *("search", "cases", "scale", "frontier", "terms", "books", "tardiness", "sizes"),
    *("shops", "generated-shops", "cp-sat", "completion", "large-shop"),
    *("groups", "late-payers", "batch", "latency", "crowding"),
)
_PROGRAM = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option("--yardstick", type=_PROGRAM)
@click.option("--annealer", type=_PROGRAM)
def main(parts: tuple[str, ...], yardstick: Path | None, annealer: Path | None) -> None:
    """Run the named PARTS, or all. Stops with an error if two solvers disagree."""
    runs = {
        "search": lambda: search.against_peers(yardstick),
        "cases": search.known_cases,
        "scale": scale.large_orders,
        "frontier": scale.frontiers,
        "terms": terms.shop_terms,
        "books": lambda: money.order_books(annealer),
        "tardiness": money.tardiness,
        "sizes": money.small_and_large,
        "shops": shops.known_shops,
        "generated-shops": lambda: shops.generated_shops(annealer),
        "cp-sat": shops.against_cp_sat,
        "completion": shops.completion_times,
        "large-shop": shops.large_shop,
        "groups": groups.groups,
        "late-payers": groups.late_payers,
        "batch": service.batches,
        "latency": service.latency,
        "crowding": crowding.crowding,
    }
    warm_up()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for part in parts or PARTS:
        print(f"\n## {part}\n")
        runs[part]()


if __name__ == "__main__":
    main()
