"""Shows what snapshots cost as a volume grows, and as they pile up."""

import time
from concurrent.futures import ThreadPoolExecutor

from report import progress, ratio, spread, table
from servers import Cairn

# The MiB and the files of each volume.
CONTENTS = {"small": (20, 1_000), "large": (2_000, 100_000)}
SNAPSHOTS = 1_000
REPEATS = 50
WRITERS = ["-c", 4, "-q", 4]
OVERWRITERS = ["-c", 16, "-m", 16]


def new_export(filer, name):
    """A volume on an aggregate of its own, so that it shares no cost with another."""
    filer.command(f"disk create {name} 16g\naggr create {name} -t raid0 -d {name}")
    return filer.new_export("raid0", name, name)


def make_files(driver, export, directory, files):
    driver.run(export, "make-names", "-c", 4, "-q", 32, "-d", directory, "-n", files)


def script(line, count, **fields):
    return "\n".join(line.format(number=number, **fields) for number in range(count))


def milliseconds_each(filer, line, count, **fields):
    """Runs a command many times from one client, and takes off what starting a client costs."""
    began = time.monotonic()
    filer.command("version")
    middle = time.monotonic()
    filer.command(script(line, count, **fields))
    return (time.monotonic() - middle - (middle - began)) * 1000 / count


def by_size(arguments, driver, filer):
    exports = {volume: new_export(filer, volume) for volume in CONTENTS}
    for volume, (mib, files) in CONTENTS.items():
        driver.run(exports[volume], "read", *WRITERS, "-m", mib // 4, "-s", 0.01)
        make_files(driver, exports[volume], "files", files)
        filer.command(f"snap create {volume} base")
        for changed in (100, 10_000):
            make_files(driver, exports[volume], f"changed-{changed}", changed)
            filer.command(f"snap create {volume} after-{changed}")
    commands = {
        "snap diff, 100 new files": ("snap diff {volume} base after-100", 4 * REPEATS),
        "snap diff, 10,000 new files": ("snap diff {volume} after-100 after-10000", 5),
        "snap create": ("snap create {volume} s{turn}-{number}", REPEATS),
        "snap restore": (
            "snap restore -s base {volume} -f\nsnap restore -s after-100 {volume} -f",
            REPEATS,
        ),
        "vol clone create": ("vol clone create {volume}{turn}-{number} -b {volume} base", REPEATS),
    }
    sizes = [f"{mib:,} MiB, {files:,} files" for mib, files in CONTENTS.values()]
    rows = [["ms a command: median (range)", *sizes, "Ratio"]]
    for title, (line, count) in commands.items():
        runs = {volume: [] for volume in CONTENTS}
        for turn in range(arguments.rounds + 1):
            for volume, times in runs.items():
                each = milliseconds_each(filer, line, count, volume=volume, turn=turn)
                times.append(each / len(line.splitlines()))
                progress(f"{title}, {volume}: {times[-1]:.2f} ms")
        small, large = runs["small"][1:], runs["large"][1:]
        rows.append([title, spread(small, 2), spread(large, 2), ratio(large, small)])
    table(rows)


def by_count(arguments, driver, filer):
    exports = {volume: new_export(filer, volume) for volume in ("none", "many")}
    for export in exports.values():
        driver.run(export, "randwrite", *OVERWRITERS, "-s", 1)
    # Clients write meanwhile, so the snapshots differ from each other.
    with ThreadPoolExecutor(1) as pool:
        taking = pool.submit(filer.command, script("snap create many s{number}", SNAPSHOTS))
        while not taking.done():
            driver.run(exports["many"], "randwrite", "-c", 1, "-m", 16, "-s", 1)
        taking.result()
    workloads = {
        "Sequential write with COMMIT, MiB/s": ["write", *WRITERS, "-m", max(1, arguments.write_mib // 4)],
        "4 KiB stable random write, calls/s": ["randwrite", *OVERWRITERS, "-s", arguments.seconds],
    }
    rows = [["Median (range)", "No snapshot", f"{SNAPSHOTS:,} snapshots", "Ratio"]]
    for title, workload in workloads.items():
        runs = {volume: [] for volume in exports}
        for turn in range(arguments.rounds + 1):
            # What is overwritten then always belongs to a snapshot.
            filer.command(f"snap create many {workload[0]}{turn}")
            for volume in sorted(runs, reverse=turn % 2 == 0):
                runs[volume].append(driver.run(exports[volume], *workload)["per_second"])
                progress(f"{workload[0]}, {volume}: {runs[volume][-1]:,.0f}")
        none, many = runs["none"][1:], runs["many"][1:]
        rows.append([title, spread(none), spread(many), ratio(many, none)])
    table(rows)


def run(arguments, driver, folder, servers):
    filer = Cairn(folder / "snapshots", 13000)
    servers.callback(filer.halt)
    filer.boot()
    by_size(arguments, driver, filer)
    by_count(arguments, driver, filer)
