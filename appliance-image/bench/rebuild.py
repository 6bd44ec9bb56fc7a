"""Compares the rebuild of a disk in a tenth-full raid_dp group with one in a full group."""

import json
import time
from datetime import datetime

from report import progress, ratio, spread, table
from servers import PATIENCE_SECONDS, BenchError, Cairn, Export

DISKS = 6
DISK_MIB = 1024
FILES = 4
SHARES = {"full": 0.97, "tenth": 0.097}


def ask(filer, line):
    return json.loads(filer.command(f"{line} --json"))


def make(filer, driver, name, share):
    """Makes an aggregate, fills a share of it over NFS, and returns the bytes in use."""
    disks = [f"{name}{number}" for number in range(DISKS)]
    for disk in disks:
        filer.command(f"disk create {disk} {DISK_MIB}m")
    filer.command(f"aggr create {name} -t raid_dp -d {' '.join(disks)}")
    filer.command(f"vol create {name} {name} {DISKS * DISK_MIB}m")
    filer.command(f"exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/{name}")
    port = filer.port_offset + 2049
    export = Export(name, port, port, f"/vol/{name}", lambda: filer.command("sync"))
    file_mib = int(ask(filer, f"df -A {name}")[0]["total_bytes"] * share / FILES) >> 20
    driver.run(export, "read", "-c", FILES, "-q", 4, "-s", 0.1, "-m", file_mib)
    return ask(filer, f"df -A {name}")[0]["used_bytes"]


def latest(events, code):
    times = (datetime.fromisoformat(event["time"]) for event in events if event["code"] == code)
    return max((moment.timestamp() for moment in times), default=0)


def rebuild_seconds(filer, name):
    """From the event that drops a data disk to the one that ends its rebuild."""
    disks = ask(filer, "disk list")
    disk = next(d["name"] for d in disks if (d.get("aggregate"), d.get("role")) == (name, "data"))
    filer.command(f"disk fail {disk} -f")
    # Seldom, since asking takes processor time from the rebuild.
    for _ in range(PATIENCE_SECONDS // 2):
        time.sleep(2)
        events = ask(filer, "events")
        seconds = latest(events, "raid.rebuild.finished") - latest(events, "raid.disk.failed")
        if seconds > 0:
            return seconds
    raise BenchError(f"the rebuild of {disk} did not finish")


def run(arguments, driver, folder, servers):
    filer = Cairn(folder / "rebuild", 13000)
    servers.callback(filer.halt)
    filer.boot()
    used = {name: make(filer, driver, name, share) for name, share in SHARES.items()}
    runs = {name: [] for name in SHARES}
    for number in range(arguments.rounds + 1):
        for name in SHARES:
            filer.command(f"disk create spare-{name}{number} {DISK_MIB}m")
            seconds = rebuild_seconds(filer, name)
            progress(f"{f'round {number}' if number else 'warm-up'}, {name}: {seconds:.2f} s")
            if number:
                runs[name].append(seconds)
    table(
        [
            ["Median (range)", "Tenth full", "Full", "Ratio"],
            ["In use, MiB", *(f"{used[name] >> 20:,}" for name in ("tenth", "full")), ""],
            [
                "Rebuild, s",
                *(spread(runs[name], 2) for name in ("tenth", "full")),
                ratio(runs["tenth"], runs["full"]),
            ],
        ]
    )
