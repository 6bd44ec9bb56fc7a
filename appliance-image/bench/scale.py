"""Compares a filer that holds very many files with one that holds 10,000, in a 512 MiB heap."""

from report import progress, ratio, spread, table
from servers import Cairn

SMALL_FILES = 10_000
CREATES_PER_RUN = 5_000
CLIENTS = 16


def fill(driver, export, directory, files):
    figures = driver.run(export, "make-names", "-c", 4, "-q", 32, "-d", directory, "-n", files)
    progress(f"made {files:,} files in {directory}, {figures['per_second']:,.0f} a second")


def costs(arguments, driver, export, files):
    """The microseconds of the filer's time for one lookup, and for one create."""
    common = ["-c", CLIENTS, "-d", "measured"]
    extra = [*common, "-f", files, "-n", CREATES_PER_RUN]
    lookup = driver.run(export, "find-names", *common, "-n", files, "-s", arguments.seconds)
    create = driver.run(export, "make-names", *extra)
    driver.run(export, "remove-names", *extra)
    return 1e6 / lookup["per_second"], 1e6 / create["per_second"]


def run(arguments, driver, folder, servers):
    large_files = max(1, arguments.files // 2)
    small = Cairn(folder / "small", 11000, "-Xmx512m")
    large = Cairn(folder / "large", 12000, "-Xmx512m")
    sizes = {small: SMALL_FILES, large: large_files}
    for filer, files in sizes.items():
        servers.callback(filer.halt)
        filer.boot()
        fill(driver, filer.default_export(), "measured", files)
    others = arguments.files - large_files
    for number, made in enumerate(range(0, others, 10 * SMALL_FILES)):
        fill(driver, large.default_export(), f"other-{number}", min(10 * SMALL_FILES, others - made))

    lookups, creates, boots = ({small: [], large: []} for _ in range(3))
    warm_up_rounds = 3
    for number in range(warm_up_rounds + arguments.rounds):
        for filer, files in sizes.items():
            lookup, create = costs(arguments, driver, filer.default_export(), files)
            progress(f"among {files:,}: lookup {lookup:.1f} µs, create {create:.1f} µs")
            if number >= warm_up_rounds:
                lookups[filer].append(lookup)
                creates[filer].append(create)
    small.halt()
    large.halt()
    for _ in range(arguments.rounds):
        for filer in sizes:
            boots[filer].append(filer.boot())
            filer.halt()

    headings = [f"{SMALL_FILES:,} files", f"{arguments.files:,}, {large_files:,} in one directory"]
    rows = [["Median (range)", *headings, "Ratio"]]
    for title, runs in {"Lookup, µs": lookups, "Create, µs": creates, "Boot, s": boots}.items():
        cells = [spread(runs[small], 2), spread(runs[large], 2)]
        rows.append([title, *cells, ratio(runs[large], runs[small])])
    table(rows)
