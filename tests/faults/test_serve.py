import shutil
import signal
import socket
from contextlib import ExitStack

from tests.support.faults import ended, events, kill
from tests.support.orders import hard_order, three_jobs
from tests.support.processes import alive, cashline, eventually, free_port, role, serving

ROLES = ("api", "beat", "interactive", "bulk", "callbacks", "valkey")
BOOK = {"orders": [three_jobs()]}


def test_serve_starts_each_dead_process_again(service):
    for name in ROLES:
        kill(service.process.role(name))
        eventually(lambda: len(alive(service.process.family()[0].children())) == len(ROLES))
    eventually(service.answers)
    for route, body in (("schedules", three_jobs()), ("batches", BOOK)):
        assert ended(service, service.submit(body, route))["state"] == "succeeded"


def test_200_waiting_clients_leave_room_for_others(service):
    run = service.started(hard_order())
    with ExitStack() as waiting:
        clients = [
            waiting.enter_context(socket.create_connection(("127.0.0.1", service.port)))
            for _ in range(200)
        ]
        for client in clients:
            client.sendall(
                f"GET /v1/runs/{run['id']}?wait=60 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
            )
        for _ in range(10):
            assert service.get("/healthz", timeout=10, headers={"Connection": "close"}).is_success
        assert ended(service, service.submit(three_jobs()))["state"] == "succeeded"
        service.post(f"/v1/runs/{run['id']}/cancel")
        assert {client.recv(12) for client in clients} == {b"HTTP/1.1 200"}


def test_a_worker_hands_its_work_back_on_sigterm(service, tmp_path):
    mine = [service.started(hard_order()) for _ in range(2)]  # These keep serve's processes busy.
    with role(tmp_path, service.redis_url, "worker", "--queue", "interactive") as worker:
        run = service.started(hard_order(time_limit=3))
        worker.popen.terminate()
        assert worker.popen.wait(15) == 0
    for other in mine:
        service.post(f"/v1/runs/{other['id']}/cancel")
    ended(service, run)
    assert [end["attempt"] for end in eventually(lambda: events(service, run, "run ended"))] == [1]


def test_all_is_whole_after_a_kill_of_everything_and_a_torn_write(tmp_path):
    with serving(tmp_path, lease_seconds=2) as first:
        first.put("/v1/order-books/press", json=BOOK)
        done = first.submit(BOOK, "batches", wait=60)
        items = first.items(done)
        unfinished = [first.started(hard_order(time_limit=1)), first.submit(three_jobs())]
        kill(*first.process.family())
    (log,) = first.data.glob("appendonlydir/*.incr.aof")
    with log.open("ab") as file:
        file.write(b"*1\r\n$5\r\nMULTI\r\n*4\r\n$4\r\nHS" + bytes(4000))
    with serving(tmp_path, lease_seconds=2) as second:
        assert (second.run(done), second.items(done)) == (done, items)
        assert second.get("/v1/order-books/press").json()["orders"] == BOOK["orders"]
        assert [ended(second, run)["state"] for run in unfinished] == ["succeeded"] * 2
        second.process.popen.send_signal(signal.SIGTERM)
        assert second.process.popen.wait(15) == 0


def test_damage_before_the_tail_is_never_cut_away(service, tmp_path):
    service.result(three_jobs())
    shutil.copytree(service.data / "appendonlydir", tmp_path / "appendonlydir")
    (log,) = tmp_path.glob("appendonlydir/*.incr.aof")
    log.write_bytes(damaged := log.read_bytes().replace(b"*1\r\n$5\r\nMULTI", bytes(13), 1))
    refused = cashline("serve", "--data-dir", tmp_path, "--port", free_port())
    assert (refused.returncode, log.read_bytes()) == (1, damaged)
    assert "redis.log" in refused.stderr


def test_a_backup_restores_runs_and_books(service, tmp_path):
    service.put("/v1/order-books/press", json=BOOK)
    run = service.submit(three_jobs(), wait=60)
    assert cashline("backup", tmp_path / "backup.rdb", "--data-dir", service.data).returncode == 0
    (tmp_path / "data").mkdir()
    shutil.copy(tmp_path / "backup.rdb", tmp_path / "data" / "appendonly.aof")
    with serving(tmp_path) as restored:
        assert restored.run(run) == run
        assert restored.get("/v1/order-books/press").json()["orders"] == BOOK["orders"]
