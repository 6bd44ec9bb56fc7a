"""Shows what write-in-place gains in reading an aged file, and what it costs in writing one."""

import json
import statistics
import subprocess
import time
from dataclasses import dataclass, replace

from report import progress, ratio, spread, table
from servers import BenchError, Cairn, Export, stop

FILE_MIB = 256
OVERWRITES = 20_000
OVERWRITE_BYTES = 8192
SNAPSHOTS = 4
STREAM = ["-c", 1, "-q", 8, "-m", FILE_MIB]

# The files are read in turn, and the others push each one out of a cache of this size. To empty the
# cache instead would measure how fast the host hands out memory. The disks bypass the host's cache.
CACHE = "384m"

# A scan takes a fraction of a second, so it is repeated more often than other workloads are.
SCANS_PER_ROUND = 5


@dataclass
class Table:
    """A file on a volume of its own."""

    title: str
    volume: str
    export: Export
    overwrites: int = 0

    def age(self, driver, count):
        options = ["-c", 16, "-m", FILE_MIB, "-f", self.overwrites, "-n", count]
        self.overwrites += count
        return driver.run(self.export, "age", *options)["per_second"]

    def scan(self, driver):
        export = replace(self.export, settle=lambda: None)
        return driver.run(export, "scan", *STREAM, "-n", self.overwrites)["per_second"]


def traffic(filer, work):
    """The sums of the rates that `sysstat` shows, a second at a time, while some work is done."""
    words = [filer.launcher, "cmd", "--home", filer.home, "sysstat 1 --json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as watcher:
        watcher.stdout.readline()
        work()
        time.sleep(1.2)
        stop(watcher)
        rows = [json.loads(line) for line in watcher.stdout]
    return lambda name: sum(row[f"{name}_per_second"] for row in rows)


def timed(filer, workload, *arguments):
    """A workload's seconds, less what it costs to start the command that ends it; and its result."""
    began = time.monotonic()
    filer.command("version")
    middle = time.monotonic()
    result = workload(*arguments)
    return time.monotonic() - middle - (middle - began), result


def make_table(driver, filer, title, volume, marked):
    export = filer.new_export("raid_dp", "aggr0", volume)
    if marked:
        filer.command(f"wip on /vol/{volume}")
    driver.run(export, "fill", *STREAM)
    return Table(title, volume, export)


def cold_scans(driver, filer, tables, turns):
    """Each table's rates. It fails unless they came from the disks."""
    rates = {one.title: [] for one in tables}

    def work():
        for one in tables * turns:
            rates[one.title].append(one.scan(driver))

    read_mib = traffic(filer, work)("disk_read_bytes") / 2**20
    if read_mib < 0.97 * turns * len(tables) * FILE_MIB:
        raise BenchError("part of what should have been cold was read from the cache")
    return rates


def reading(arguments, driver, filer, tables):
    progress("aged, scans")
    for one in tables * SCANS_PER_ROUND:
        one.scan(driver)
    rates = cold_scans(driver, filer, tables, arguments.rounds * SCANS_PER_ROUND)
    rows = [
        [
            f"{FILE_MIB} MiB file",
            "Extents",
            "Device reads per GiB",
            "Cold sequential read, MiB/s",
            *(f"Ratio to {fresh.title.lower()}" for fresh in tables[:2]),
        ]
    ]
    for one in tables:
        layout = json.loads(filer.command(f"file layout /vol/{one.volume}/table --json"))
        reads = traffic(filer, lambda one=one: one.scan(driver))("disk_reads")
        rows.append(
            [
                one.title,
                f"{layout['extents']:,}",
                f"{reads * 1024 / FILE_MIB:,.0f}",
                spread(rates[one.title]),
                *(ratio(rates[one.title], rates[fresh.title]) for fresh in tables[:2]),
            ]
        )
    table(rows)


def overwrite(driver, filer, one):
    """The client's rate; the rate up to the end of the consistency point; and the disks' load."""
    figures = []

    def work():
        seconds, rate = timed(filer, one.age, driver, OVERWRITES)
        figures.extend([rate, OVERWRITES / seconds])

    total = traffic(filer, work)
    client_bytes = OVERWRITES * OVERWRITE_BYTES
    written = total("disk_write_bytes") + total("log_bytes")
    return [*figures, written / client_bytes, total("disk_read_bytes") / client_bytes]


def writing(arguments, driver, filer, tables):
    rows = [
        [
            f"{OVERWRITES:,} stable overwrites of 8 KiB",
            "Calls/s",
            "With the closing sync",
            "Ratio",
            "Bytes written per byte",
            "Bytes read per byte",
        ]
    ]
    for held in (True, False):
        runs = {one.title: [] for one in tables}
        for turn in range(arguments.rounds):
            for one in tables[:: -1 if turn % 2 else 1]:
                if held:
                    filer.command(f"snap create {one.volume} round{turn}")
                runs[one.title].append(overwrite(driver, filer, one))
                progress(f"aged, overwrite, {one.title}: {runs[one.title][-1][1]:,.0f}")
        baseline = [figures[1] for figures in runs[tables[0].title]]
        for one in tables:
            seen, settled, written, read = zip(*runs[one.title])
            title = f"{one.title}, {'just after a snapshot' if held else 'no snapshot'}"
            loads = [f"{statistics.median(load):.1f}" for load in (written, read)]
            rows.append([title, spread(seen), spread(settled), ratio(settled, baseline), *loads])
            names = [row["name"] for row in json.loads(filer.command(f"snap list {one.volume} --json"))]
            if names:
                filer.command(f"snap delete {one.volume} {' '.join(names)} -f\nsync")
    for one in tables:
        one.scan(driver)
    table(rows)


def filling(arguments, driver, filer, tables):
    """A new file, written in sequence, up to the end of the consistency point."""
    rates = {one.title: [] for one in tables}
    for turn in range(arguments.rounds):
        for one in tables:
            seconds, _ = timed(filer, driver.run, one.export, "fill", *STREAM, "-d", turn)
            rates[one.title].append(FILE_MIB / seconds)
    baseline = rates[tables[0].title]
    rows = [[title, spread(runs), ratio(runs, baseline)] for title, runs in rates.items()]
    table([[f"Writing a {FILE_MIB} MiB file", "MiB/s with the closing sync", "Ratio"], *rows])


def run(arguments, driver, folder, servers):
    filer = Cairn(folder / "aged", 14000)
    servers.callback(filer.halt)
    filer.boot()
    filer.command(f"options fs.cache_size {CACHE}\nmodule stop fs\nmodule start fs")
    tables = [
        make_table(driver, filer, "Fresh unmarked", "fresh", marked=False),
        make_table(driver, filer, "Fresh marked", "fresh_marked", marked=True),
        make_table(driver, filer, "Aged unmarked", "aged", marked=False),
        make_table(driver, filer, "Aged marked", "aged_marked", marked=True),
    ]
    for one in tables[2:]:
        for number in range(SNAPSHOTS):
            filer.command(f"snap create {one.volume} s{number}")
            one.age(driver, OVERWRITES // SNAPSHOTS)
    reading(arguments, driver, filer, tables)
    writing(arguments, driver, filer, tables[2:])
    filling(arguments, driver, filer, tables[:2])
