"""Records what this version stores and promises: `python -m tests.upgrades.record`.

Run it when the format changes, and keep the dumps of earlier formats as they are.
"""

import json
import tempfile
from base64 import b64encode
from pathlib import Path

from tests.support.faults import frozen
from tests.support.orders import ROOT, three_jobs
from tests.support.processes import serving
from worker.store.connection import FORMAT

FOLDER = Path(__file__).parent
DATED = json.loads((ROOT / "examples" / "dated-order.json").read_text())
BATCH = {"orders": [three_jobs(subsidiary="press"), {"reference": "bad"}], "compare": ["spt"]}
STUDY = {"sizes": [3], "opening_cash": [0], "tolerances": [0.1], "instances": 2}
REQUESTS = [
    *(("schedules", DATED), ("comparisons", three_jobs(policies=["spt"]))),
    *(("frontiers", three_jobs()), ("batches", BATCH), ("studies", STUDY), ("nightly", None)),
]


def dump(redis):
    """By type rather than by DUMP, whose bytes differ between servers. Bytes are in base64."""
    readers = {
        b"string": lambda key: b64encode(redis.get(key)).decode(),
        b"hash": lambda key: {
            name.decode(): b64encode(value).decode() for name, value in redis.hgetall(key).items()
        },
        b"zset": lambda key: {
            name.decode(): score for name, score in redis.zrange(key, 0, -1, withscores=True)
        },
    }
    keys = sorted(set(redis.keys("cashline:*")) - {b"cashline:workers"})
    return {key.decode(): [redis.type(key).decode(), readers[redis.type(key)](key)] for key in keys}


def record(service):
    service.put("/v1/order-books/press", json={"orders": [three_jobs()]})
    paths = ["/v1/order-books/press"]
    for route, body in REQUESTS:
        headers = {"Idempotency-Key": route}
        run = service.post(f"/v1/{route}?wait=60", json=body, headers=headers).json()
        paths += [f"/v1/runs/{run['id']}", f"/v1/runs/{run['id']}/request"]
        paths += [f"/v1/runs/{run['id']}/items"] * (route in ("batches", "nightly"))
    workers = [service.process.role(queue) for queue in ("interactive", "bulk")]
    with frozen(*workers):
        unfinished = [service.submit(body, route)["id"] for route, body in REQUESTS]
        answers = {path: service.get(path).json() for path in paths}
        return {"keys": dump(service.redis()), "answers": answers, "unfinished": unfinished}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as running:
        promised = running.get("/openapi.json").json()
        (FOLDER / "openapi.json").write_text(json.dumps(promised, indent=1) + "\n")
        if not (target := FOLDER / f"format-{FORMAT}.json").exists():
            target.write_text(json.dumps(record(running), indent=1) + "\n")
