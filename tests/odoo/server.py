"""A real Odoo 19 and its PostgreSQL on loopback, seeded, and ended by whoever started them."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

from tests.support.processes import Process, eventually, free_port

HERE = Path(__file__).parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
HOME = Path(os.environ.get("ODOO_HOME") or CACHE / "cashline-odoo")
MODULES = "web,rpc,sale_management,sale_mrp,purchase_mrp,mrp_account"


class RealOdoo:
    """The database `plant` has the seed. `keys` are those that the seed made."""

    def __init__(self, folder):
        self.folder, self.port, self.database_port = folder, free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.keys = {}

    @property
    def settings(self):
        return {"odoo_url": self.url, "odoo_database": "plant", "odoo_api_key": self.keys["key"]}

    def command(self, name, *flags):
        packages = HOME / "odoo/usr/lib/python3/dist-packages"
        return [
            *(
                "env",
                f"PYTHONPATH={packages}",
                HOME / "venv/bin/python",
                HOME / "odoo/usr/bin/odoo",
            ),
            *(name, "--db_host", "127.0.0.1", "--db_port", str(self.database_port), "-r", "odoo"),
            *("--data-dir", self.folder / "odoo", "--max-cron-threads", "0", "--log-level", "warn"),
            *flags,
        ]

    def create(self, database, modules):
        flags = ("-d", database, "--no-http", "--skip-auto-install", "--stop-after-init")
        run(self.command("server", *flags, "-i", modules))

    def shell(self, script, database="plant"):
        """Runs Python inside Odoo, and returns what it prints."""
        return run(self.command("shell", "-d", database, "--no-http"), script)

    def psql(self, database, *arguments):
        address = ("-h", "127.0.0.1", "-p", str(self.database_port), "-U", "odoo")
        return run([program("psql"), *address, "-qAt", "-d", database, *arguments])

    def restore(self, database, modules):
        """Installing the modules takes minutes, so an empty database is kept as a dump."""
        dump = HOME / f"{modules}.sql"
        if dump.exists():
            self.psql("postgres", "-c", f"create database {database}")
            self.psql(database, "-f", dump)
            return
        self.create(database, modules)
        address = ("-h", "127.0.0.1", "-p", str(self.database_port), "-U", "odoo")
        dump.write_text(run([program("pg_dump"), *address, database]))


def program(name):
    return max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))


def run(command, script=None, **options):
    done = subprocess.run(command, input=script, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr[-4000:]
    return done.stdout


@contextmanager
def postgresql(folder, port):
    """It refuses to run as root."""
    as_user = {"user": "postgres", "cwd": folder} if os.geteuid() == 0 else {}
    if as_user:
        shutil.chown(folder, "postgres")
    data = folder / "postgresql"
    run([program("initdb"), "-D", data, "-U", "odoo", "-A", "trust", "-E", "UTF8"], **as_user)
    options = f"-p {port} -h 127.0.0.1 -k {folder} -c fsync=off"
    run([program("pg_ctl"), "-D", data, "-o", options, "-l", data / "log", "start"], **as_user)
    try:
        yield
    finally:
        run([program("pg_ctl"), "-D", data, "-m", "immediate", "stop"], **as_user)


@contextmanager
def real_odoo(*more_seeds):
    subprocess.run([HERE / "install.sh", HOME], check=True)
    with tempfile.TemporaryDirectory(prefix="cashline-odoo-") as name:
        odoo = RealOdoo(Path(name))
        with postgresql(odoo.folder, odoo.database_port):
            odoo.restore("plant", MODULES)
            seed = "\n".join([(HERE / "seed.py").read_text(), *more_seeds])
            odoo.keys = json.loads(odoo.shell(seed))
            flags = ("--http-interface", "127.0.0.1", "--http-port", str(odoo.port))
            server = Process(odoo.command("server", *flags), odoo.folder / "odoo.log")
            try:
                eventually(lambda: answers(odoo.url))
                yield odoo
            finally:
                server.stop(signal.SIGKILL)


def answers(url):
    with suppress(httpx.TransportError):
        return httpx.get(f"{url}/web/health", trust_env=False, timeout=60).is_success
    return False
