"""Measures Cairn beside nfs-ganesha, or measures how Cairn scales. Start it with `./cairn bench`."""

import argparse
import contextlib
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

import aged
import compare
import mirror
import rebuild
import scale
import snapshots
import watches
from servers import BenchError, Driver

HERE = Path(__file__).resolve().parent

# Benchmarks without nfs-ganesha. All but the first run only when they are named.
ALONE = {
    "aged": aged,
    "scale": scale,
    "rebuild": rebuild,
    "snapshots": snapshots,
    "mirror": mirror,
    "watches": watches,
}


def positive(kind):
    def parse(text):
        value = kind(text)
        if value <= 0:
            raise argparse.ArgumentTypeError(f"{text} is not above zero")
        return value

    parse.__name__ = "number"
    return parse


def parse_arguments():
    names = [workload.name for workload in compare.WORKLOADS]
    parser = argparse.ArgumentParser(
        prog="./cairn bench",
        description="Measures Cairn beside nfs-ganesha, with one client for both.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add = parser.add_argument
    add(
        "workloads",
        nargs="*",
        metavar="WORKLOAD",
        default=[*names, "aged"],
        help=f"any of {', '.join(names)}; or, without nfs-ganesha, {', '.join(ALONE)}",
    )
    add("--rounds", type=positive(int), default=3, help="measured runs, after one to warm up")
    add("--seconds", type=positive(float), default=2, help="the length of a timed run")
    add("--write-mib", type=positive(int), default=1024, help="what a sequential write, or a mirror of large files, writes")
    add("--raid-dp", action="store_true", help="also measure the default raid_dp aggregate")
    add("--no-peer", action="store_true", help="leave nfs-ganesha out")
    add("--files", type=positive(int), default=2_000_000, help="how many files scale makes")
    add("--mirror-files", type=positive(int), default=500_000, help="how many files mirror makes")
    add("--watches", type=positive(int), default=10_000, help="how many watches wait in watches")
    add("--dir", type=Path, default=HERE.parent / "target", help="where the servers keep their data")
    add("--check-arguments", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    for name in arguments.workloads:
        if name not in [*names, *ALONE]:
            parser.error(f"unknown workload '{name}'")
    return arguments


def describe_machine():
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((line.split(": ")[1] for line in lines if line.startswith("model name")), "CPU")
    memory_gib = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    cores = len(os.sched_getaffinity(0))
    print(f"{cores} cores of {model}, {memory_gib:.0f} GiB, Linux {platform.release()}", flush=True)


def main():
    arguments = parse_arguments()
    if arguments.check_arguments:
        return
    if os.getpid() != 1 or "CAIRN_DISTRIBUTION" not in os.environ:
        raise BenchError("start the benchmarks with ./cairn bench")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    arguments.dir.mkdir(parents=True, exist_ok=True)
    describe_machine()
    with tempfile.TemporaryDirectory(prefix="bench-", dir=arguments.dir.resolve()) as name:
        folder = Path(name)
        driver = Driver(HERE, folder)
        chosen = [compare] if set(arguments.workloads) - set(ALONE) else []
        chosen += [module for name, module in ALONE.items() if name in arguments.workloads]
        for benchmark in chosen:
            with contextlib.ExitStack() as servers:
                benchmark.run(arguments, driver, folder, servers)


if __name__ == "__main__":
    try:
        main()
    except (BenchError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"cairn: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
