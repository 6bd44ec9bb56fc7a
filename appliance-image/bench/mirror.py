"""Compares both kinds of mirror with rsync over SSH: baselines, and updates of ten files."""

import json
import shutil
import statistics
import time
from dataclasses import dataclass, field, replace

from report import progress, ratio, spread, table
from rsync import HostTree, Rsync
from servers import Cairn, Export

SMALL_BYTES = 4096
LARGE_BYTES = 16 << 20
MODES = ("volume", "qtree")
SOURCE_OFFSET, DESTINATION_OFFSET = 15000, 16000
MIRROR_PORT = 10566

# An update is over before the JVM has compiled much of it.
WARM_UP_UPDATES = 3


@dataclass
class Tree:
    """Files in the qtree `q` of a source volume, and as many on the host."""

    name: str
    export: Export
    host: HostTree
    version: int = 0

    def work(self, driver, export, workload):
        depth = 32 if self.host.file_bytes == SMALL_BYTES else 2
        shape = ["-n", self.host.files, "-b", self.host.file_bytes, "-v", self.version]
        driver.run(export, workload, "-c", 4, "-q", depth, "-d", "q", *shape)


@dataclass
class Figures:
    """The runs of one way of copying one tree."""

    baselines: list = field(default_factory=list)
    updates: list = field(default_factory=list)
    client_starts: list = field(default_factory=list)
    update_bytes: int = 0


class Rig:
    """Two filers that are peers, each on one disk without parity, as rsync's copies are."""

    def __init__(self, driver, folder, servers):
        self.driver, self.folder = driver, folder / "mirror"
        self.folder.mkdir()
        self.rsync = Rsync(self.folder / "ssh", servers)
        self.source = Cairn(self.folder / "source", SOURCE_OFFSET)
        self.destination = Cairn(self.folder / "destination", DESTINATION_OFFSET)
        for filer in (self.source, self.destination):
            servers.callback(filer.halt)
            filer.boot()
            filer.command("disk create bench0 128g\naggr create bench -t raid0 -d bench0")
        token = self.source.command("snapmirror peer token").strip()
        address = f"127.0.0.1:{SOURCE_OFFSET + MIRROR_PORT}"
        self.destination.command(f"snapmirror peer add source {address} {token}")

    def make_tree(self, name, files, file_bytes):
        export = self.source.new_export("source", "bench", name)
        self.source.command(f"qtree create /vol/{name}/q")
        tree = Tree(name, export, HostTree(self.folder / name, files, file_bytes))
        tree.work(self.driver, export, "make-tree")
        progress(f"made {files:,} files of {file_bytes:,} bytes")
        return tree

    def measure(self, tree, way, figures, updates):
        """Makes a copy, updates it, and checks all of it."""
        name = f"{tree.name}_{way}{len(figures.baselines)}"
        if way == "rsync":
            self._rsync(tree, self.folder / name, figures, updates)
        else:
            self._mirror(tree, way, name, figures, updates)
        progress(f"{tree.name}, {way}: baseline {figures.baselines[-1]:.2f} s")

    def _rsync(self, tree, copy, figures, updates):
        figures.baselines.append(self.rsync.copy(tree.host, copy))
        for _ in range(updates):
            tree.host.change()
            figures.updates.append(self.rsync.copy(tree.host, copy))
        self.rsync.check(tree.host, copy)
        if not updates:
            shutil.rmtree(copy)

    def _mirror(self, tree, mode, volume, figures, updates):
        export = self.destination.new_export("destination", "bench", volume)
        source, copy = (v if mode == "volume" else f"/vol/{v}/q" for v in (tree.name, volume))
        figures.baselines.append(self._timed(f"snapmirror initialize -S source:{source} {copy} -w"))
        for _ in range(updates):
            tree.version += 1
            # No sync follows: the update has to write the change at the source too.
            tree.work(self.driver, replace(tree.export, settle=lambda: None), "change-tree")
            figures.updates.append(self._timed(f"snapmirror update {copy} -w"))
            shown = json.loads(self.destination.command(f"snapmirror show {copy} --json"))
            figures.client_starts.append(self._timed("version"))
            figures.update_bytes = max(figures.update_bytes, shown["last_transfer_bytes"])
        tree.work(self.driver, export, "check-tree")
        self.destination.command(f"snapmirror delete {copy} -f")

    def _timed(self, line):
        began = time.monotonic()
        self.destination.command(line)
        return time.monotonic() - began


def large_files(arguments, rig):
    files = max(1, (arguments.write_mib << 20) // LARGE_BYTES)
    tree = rig.make_tree("large", files, LARGE_BYTES)
    results = {way: Figures() for way in ("rsync", *MODES)}
    for turn in range(arguments.rounds + 1):
        for way in sorted(results, reverse=turn % 2 == 0):
            rig.measure(tree, way, results[way], 0)
    for figures in results.values():
        del figures.baselines[0]
    return f"{files * LARGE_BYTES >> 20:,} MiB in files of {LARGE_BYTES >> 20} MiB", results


def small_files(arguments, rig, name, files):
    tree = rig.make_tree(name, files, SMALL_BYTES)
    results = {way: Figures() for way in ("rsync", *MODES)}
    for way, figures in results.items():
        warm_up = 1 if way == "rsync" else WARM_UP_UPDATES
        rig.measure(tree, way, figures, warm_up + arguments.rounds)
        del figures.updates[:warm_up], figures.client_starts[:warm_up]
    return f"{files:,} files of {SMALL_BYTES >> 10} KiB", results


def milliseconds(runs):
    return spread([1000 * seconds for seconds in runs])


def run(arguments, driver, folder, servers):
    rig = Rig(driver, folder, servers)
    large = large_files(arguments, rig)
    few = small_files(arguments, rig, "few", max(10, arguments.mirror_files // 50))
    many = small_files(arguments, rig, "many", arguments.mirror_files)

    rows = [["Baseline, s", "rsync", "Volume", "Times as fast", "Qtree", "Times as fast"]]
    for title, results in (large, many):
        peer = results["rsync"].baselines
        rows.append([title, spread(peer, 2)])
        for mode in MODES:
            rows[-1] += [spread(results[mode].baselines, 2), ratio(peer, results[mode].baselines)]
    table(rows)

    # A scheduled update has no client to start.
    alone = ["ms less the start of `cairn cmd`", "Times as fast"]
    rows = [["Update of 10 files among", "By", "ms", "Times as fast", *alone, "KiB sent"]]
    for title, results in (few, many):
        peer = results["rsync"].updates
        rows.append([title, "rsync", milliseconds(peer), "", "", "", ""])
        for mode in MODES:
            own = results[mode]
            times = [milliseconds(own.updates), ratio(peer, own.updates)]
            start = statistics.median(own.client_starts)
            net = [seconds - start for seconds in own.updates]
            times += [milliseconds(net), ratio(peer, net) if min(net) > 0 else "lost in noise"]
            rows.append([title, mode, *times, f"{own.update_bytes / 1024:,.0f}"])
    table(rows)
