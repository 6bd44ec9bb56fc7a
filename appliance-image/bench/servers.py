"""The servers under test, and the one client that drives them all."""

import json
import os
import socket
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass

PATIENCE_SECONDS = 120


class BenchError(Exception):
    """One line for the user."""


@dataclass(frozen=True)
class Export:
    """A place to run workloads. `settle` finishes its server's background work."""

    name: str
    nfs_port: int
    mount_port: int
    path: str
    settle: Callable[[], object]


def output_of(words):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise BenchError(done.stderr.strip() or f"{words[0]} exited with {done.returncode}")
    return done.stdout


def stop(process):
    process.terminate()
    try:
        process.wait(PATIENCE_SECONDS)
    except subprocess.TimeoutExpired as error:
        process.kill()
        raise BenchError(f"{process.args[0]} did not stop") from error


def wait_until(process, condition, log):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if process.poll() is not None or time.monotonic() > deadline:
            said = log.read_text()[-1000:] if log.exists() else ""
            raise BenchError(f"{process.args[0]} did not start: {said}")
        time.sleep(0.005)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Driver:
    """The client, built from the C sources."""

    def __init__(self, sources, folder):
        self.program = folder / "driver"
        warnings = ["-Wall", "-Wextra", "-Wno-unused-parameter"]
        output_of(["cc", "-O2", *warnings, "-o", self.program, *sources.glob("*.c"), "-lnfs"])

    def run(self, export, workload, *options):
        """Returns per_second, median_us and p999_us."""
        where = [export.nfs_port, export.mount_port, export.path]
        try:
            figures = json.loads(output_of([self.program, *options, *where, workload]))
        except BenchError as error:
            raise BenchError(f"{workload} on {export.name}: {error}") from error
        export.settle()
        return figures


class Cairn:
    """The packaged filer, with its default settings."""

    def __init__(self, folder, port_offset, java_options=""):
        self.launcher = os.environ["CAIRN_DISTRIBUTION"] + "/bin/cairn"
        self.home = folder
        self.log = folder.with_suffix(".out")
        self.port_offset = port_offset
        self.java_options = f"{os.environ.get('CAIRN_JAVA_OPTIONS', '')} {java_options}".strip()
        self.process = None

    def boot(self):
        """Returns the seconds until it was ready."""
        began = time.monotonic()
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [self.launcher, "run", "--home", self.home, "--port-offset", str(self.port_offset)],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | {"CAIRN_JAVA_OPTIONS": self.java_options},
            )
        wait_until(self.process, lambda: "cairn ready" in self.log.read_text(), self.log)
        return time.monotonic() - began

    def halt(self):
        if self.process is not None:
            stop(self.process)

    def command(self, line):
        return output_of([self.launcher, "cmd", "--home", self.home, line])

    def default_export(self):
        return self._export("raid_dp", "vol0")

    def raid0_export(self):
        self.command("disk create bench0 32g")
        self.command("aggr create bench -t raid0 -d bench0")
        return self.new_export("raid0", "bench", "bench")

    def new_export(self, level, aggregate, volume):
        self.command(f"vol create {volume} {aggregate} 24g")
        self.command(f"exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/{volume}")
        return self._export(level, volume)

    def _export(self, level, volume):
        self.command(f"snap sched {volume} 0 0 0")
        port = self.port_offset + 2049
        return Export(f"Cairn {level}", port, port, f"/vol/{volume}", lambda: self.command("sync"))


GANESHA_CONFIGURATION = """
NFS_CORE_PARAM {{
  Protocols = 3; NFS_Port = {nfs_port}; MNT_Port = {mount_port};
  Enable_UDP = false; Enable_NLM = false; Enable_RQUOTA = false;
}}
NFS_KRB5 {{ Active_krb5 = false; }}
NFSv4 {{ Graceless = true; RecoveryRoot = "{folder}"; }}
EXPORT {{
  Export_Id = 1; Path = "{folder}/data"; Pseudo = /data; FSAL {{ Name = VFS; }}
  Protocols = 3; Transports = TCP; SecType = sys; Access_Type = RW; Squash = No_Root_Squash;
}}
"""


def start_ganesha(folder, servers):
    """Serves a folder of the host's file system, with a /run of its own for rpcbind."""
    nfs_port, mount_port = 2049, 2050
    (folder / "data").mkdir(parents=True)
    configuration = folder / "ganesha.conf"
    configuration.write_text(
        GANESHA_CONFIGURATION.format(folder=folder, nfs_port=nfs_port, mount_port=mount_port)
    )
    log = folder / "ganesha.log"
    output_of(["mount", "-t", "tmpfs", "run", "/run"])
    os.mkdir("/run/rpcbind")
    rpcbind = subprocess.Popen(["rpcbind", "-f"], stderr=subprocess.DEVNULL)
    servers.callback(stop, rpcbind)
    wait_until(rpcbind, lambda: listens(111), log)
    ganesha = subprocess.Popen(
        ["ganesha.nfsd", "-F", "-f", configuration, "-L", log, "-p", folder / "ganesha.pid"]
    )
    servers.callback(stop, ganesha)
    wait_until(ganesha, lambda: log.exists() and "SERVER INITIALIZED" in log.read_text(), log)
    return Export("nfs-ganesha", nfs_port, mount_port, f"{folder}/data", os.sync)
