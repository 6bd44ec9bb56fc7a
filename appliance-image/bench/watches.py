"""Shows what watches elsewhere on a volume cost those who write to it."""

import json
import socket
import struct
import subprocess
import time

from report import paired_ratio, progress, spread, table
from servers import PATIENCE_SECONDS, BenchError, Cairn

PORT_OFFSET = 17000
# A connection may have 512 requests waiting.
PER_CONNECTION = 500
# Runs differ by more than the watches cost, so a round is many short pairs of them.
PAIRS_PER_ROUND = 20
WARM_UP_PAIRS = 4
NEGOTIATE, SESSION_SETUP, TREE_CONNECT, CREATE, CHANGE_NOTIFY = 0, 1, 3, 5, 15
PENDING, MORE_PROCESSING = 0x103, 0xC0000016


class Watcher:
    """A guest's SMB 2.0.2 connection, which can do nothing but leave watches waiting."""

    def __init__(self, share):
        self.socket = socket.create_connection(("127.0.0.1", PORT_OFFSET + 445))
        self.replies = self.socket.makefile("rb")
        self.message = self.session = self.tree = 0
        self.ask(NEGOTIATE, struct.pack("<HHH30xH", 36, 1, 1, 0x202))
        flags = struct.pack("<I", 0x00080201)
        self.log_in(b"NTLMSSP\0\1\0\0\0" + flags + bytes(16), MORE_PROCESSING)
        self.log_in(b"NTLMSSP\0\3\0\0\0" + struct.pack("<4xI", 88) * 6 + flags + bytes(24), 0)
        path = f"\\\\127.0.0.1\\{share}".encode("utf-16-le")
        reply = self.ask(TREE_CONNECT, struct.pack("<H2xHH", 9, 72, len(path)) + path)
        (self.tree,) = struct.unpack_from("<I", reply, 36)

    def ask(self, command, body, expected=0):
        header = struct.pack(
            "<4sH6xHH8xQ4xIQ16x", b"\xfeSMB", 64, command, 1, self.message, self.tree, self.session
        )
        self.message += 1
        self.socket.sendall(struct.pack(">I", len(header + body)) + header + body)
        reply = self.replies.read(struct.unpack(">I", self.replies.read(4))[0])
        (status,) = struct.unpack_from("<I", reply, 8)
        if status != expected:
            raise BenchError(f"SMB command {command} got status {status:#x}")
        return reply

    def log_in(self, token, expected):
        body = struct.pack("<HxB8xHH8x", 25, 1, 88, len(token)) + token
        (self.session,) = struct.unpack_from("<Q", self.ask(SESSION_SETUP, body, expected), 40)

    def watch(self, directory, subtree):
        name = directory.encode("utf-16-le")
        body = struct.pack("<H2xI16xI4xIIIHH8x", 57, 2, 1, 7, 1, 1, 120, len(name))
        file_id = self.ask(CREATE, body + name)[128:144]
        self.ask(CHANGE_NOTIFY, struct.pack("<HHI16sI4x", 32, subtree, 4096, file_id, 0xFFF), PENDING)

    def close(self):
        self.replies.close()
        self.socket.close()


def make_directories(filer, count):
    password = (filer.home / "admin-password").read_text().strip()
    client = ["smbclient", "--configfile=/dev/null", "//127.0.0.1/bench", "-p", str(PORT_OFFSET + 445)]
    lines = ["mkdir watched", *(f"mkdir watched/{number}" for number in range(count))]
    script = "\n".join(lines) + "\n"
    subprocess.run([*client, "-U", f"admin%{password}"], input=script, text=True, capture_output=True, check=True)


def start_watches(count):
    """Every other one is of a subtree, so each write needs to know all that is above its file."""
    watchers = []
    for number in range(count):
        if number % PER_CONNECTION == 0:
            watchers.append(Watcher("bench"))
        watchers[-1].watch(f"watched\\{number}", number % 2)
    return watchers


def await_watches(filer, count):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while sum(row["watches"] for row in json.loads(filer.command("watch status --json"))) != count:
        if time.monotonic() > deadline:
            raise BenchError(f"the filer does not have {count} watches")


def run(arguments, driver, folder, servers):
    filer = Cairn(folder / "watches", PORT_OFFSET)
    servers.callback(filer.halt)
    filer.boot()
    export = filer.raid0_export()
    filer.command("cifs shares -add bench /vol/bench -guest")
    make_directories(filer, arguments.watches)
    workloads = {
        "Sequential write with COMMIT, MiB/s": ["write", "-c", 4, "-q", 4, "-m", max(1, arguments.write_mib // 16)],
        "4 KiB stable random write, calls/s": ["randwrite", "-c", 16, "-m", 16, "-s", arguments.seconds / 2],
    }
    runs = {(title, count): [] for title in workloads for count in (0, arguments.watches)}
    for turn in range(WARM_UP_PAIRS + arguments.rounds * PAIRS_PER_ROUND):
        for count in sorted((0, arguments.watches), reverse=turn % 2 == 0):
            watchers = start_watches(count)
            await_watches(filer, count)
            for title, workload in workloads.items():
                runs[title, count].append(driver.run(export, *workload)["per_second"])
                progress(f"{workload[0]}, {count} watches: {runs[title, count][-1]:,.0f}")
            await_watches(filer, count)
            for watcher in watchers:
                watcher.close()
    rows = [["Median (range)", "No watch", f"{arguments.watches:,} watches", "Ratio (95% interval)"]]
    for title in workloads:
        none, many = runs[title, 0][WARM_UP_PAIRS:], runs[title, arguments.watches][WARM_UP_PAIRS:]
        rows.append([title, spread(none), spread(many), paired_ratio(many, none)])
    table(rows)
