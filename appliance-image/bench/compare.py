"""Runs each workload on each server in turn, so that a slow minute hits them all."""

import statistics
from dataclasses import dataclass

from report import progress, ratio, spread, table
from servers import Cairn, start_ganesha

FILES = 4
READ_FILE_MIB = 128
OVERWRITE_FILE_MIB = 64


@dataclass(frozen=True)
class Workload:
    name: str
    title: str
    clients: int
    depth: int


WORKLOADS = [
    Workload("write", "Sequential write with COMMIT, MiB/s", 4, 4),
    Workload("read", "Sequential read, cached, MiB/s", 4, 4),
    Workload("randread", "4 KiB random read, cached, calls/s", 16, 1),
    Workload("randwrite", "4 KiB stable random write, calls/s", 16, 1),
    Workload("create", "Create, write 4 KiB, commit, files/s", 16, 1),
    Workload("getattr", "GETATTR, calls/s", 16, 1),
]


def measure(arguments, driver, exports, workload):
    """Returns each export's runs. The first round warms up, and the order turns every round."""
    file_mib = {
        "write": max(1, arguments.write_mib // FILES),
        "randwrite": OVERWRITE_FILE_MIB,
    }.get(workload.name, READ_FILE_MIB)
    options = ["-c", workload.clients, "-q", workload.depth, "-s", arguments.seconds, "-m", file_mib]
    runs = {export: [] for export in exports}
    for number in range(arguments.rounds + 1):
        turn = number % len(exports)
        for export in exports[turn:] + exports[:turn]:
            figures = driver.run(export, workload.name, *options)
            label = f"round {number}" if number else "warm-up"
            progress(f"{workload.name}, {label}, {export.name}: {figures['per_second']:,.0f}")
            if number:
                runs[export].append(figures)
    return runs


def rates(runs):
    return [figures["per_second"] for figures in runs]


def latencies(runs):
    return " / ".join(
        f"{statistics.median(figures[key] for figures in runs):,.0f}"
        for key in ("median_us", "p999_us")
    )


def run(arguments, driver, folder, servers):
    peers = [] if arguments.no_peer else [start_ganesha(folder / "ganesha", servers)]
    filer = Cairn(folder / "cairn", 10000)
    servers.callback(filer.halt)
    filer.boot()
    ours = [filer.raid0_export(), *([filer.default_export()] if arguments.raid_dp else [])]
    exports = peers + ours
    compared = [(export, peer) for peer in peers for export in ours]

    names = [export.name for export in exports]
    speeds = [["Median (range)", *names, *(f"{export.name} ratio" for export, _ in compared)]]
    delays = [["Median / 99.9th percentile, µs", *names]]
    for workload in WORKLOADS:
        if workload.name in arguments.workloads:
            runs = measure(arguments, driver, exports, workload)
            ratios = [ratio(rates(runs[export]), rates(runs[peer])) for export, peer in compared]
            speeds.append([workload.title, *(spread(rates(runs[e])) for e in exports), *ratios])
            delays.append([workload.title.rsplit(",", 1)[0], *(latencies(runs[e]) for e in exports)])
    table(speeds)
    table(delays)
