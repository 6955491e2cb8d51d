"""Generated groups, as JSON documents. A size and a seed always give the same one."""

from random import Random

from schemas.results import Document


def group_of_lines(count: int, size: int, seed: int) -> Document:
    """Lines with widely spread costs and thin margins, one for each subsidiary. It has no floor."""
    draw = Random(f"group {count} {size} {seed}")

    def job(number: int) -> Document:
        cost = round(draw.lognormvariate(7.2, 0.8))
        price = round(cost * draw.uniform(1.02, 1.3))
        return {"id": f"J{number}", "duration": draw.randint(2, 14), "cost": cost, "price": price}

    return {
        "orders": [
            {"subsidiary": f"plant-{line}", "jobs": [job(number) for number in range(size)]}
            for line in range(count)
        ]
    }
