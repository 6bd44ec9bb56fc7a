"""rsync over SSH, to an sshd of the benchmark's own on loopback, and the trees that it copies."""

import os
import random
import subprocess
import time

from servers import BenchError, listens, output_of, stop, wait_until

PORT = 2222
FILES_PER_DIRECTORY = 1000
CHANGING_FILES = 10

# The cipher is the one that Cairn's mirrors use, and faster than OpenSSH's first choice.
CLIENT_CONFIGURATION = """
Host 127.0.0.1
  Port {port}
  IdentityFile "{folder}/user-key"
  IdentitiesOnly yes
  IdentityAgent none
  UserKnownHostsFile "{folder}/known-hosts"
  BatchMode yes
  Ciphers aes128-gcm@openssh.com
  KexAlgorithms curve25519-sha256
"""

SERVER_CONFIGURATION = """
ListenAddress 127.0.0.1:{port}
HostKey "{folder}/host-key"
AuthorizedKeysFile "{folder}/user-key.pub"
AuthenticationMethods publickey
StrictModes no
PidFile none
"""


class HostTree:
    """Files of the shape that tree.c makes, on the host's file system."""

    def __init__(self, folder, files, file_bytes):
        self.folder, self.files, self.file_bytes = folder, files, file_bytes
        for number in range(files):
            if number % FILES_PER_DIRECTORY == 0:
                os.makedirs(os.path.dirname(self._path(number)))
            self._write(number, os.O_CREAT)
        os.sync()

    def change(self):
        for number in range(0, self.files, -(-self.files // CHANGING_FILES)):
            self._write(number, 0)

    def _path(self, number):
        return f"{self.folder}/directory-{number // FILES_PER_DIRECTORY:010}/file-{number:010}"

    def _write(self, number, flags):
        file = os.open(self._path(number), os.O_WRONLY | flags, 0o644)
        os.write(file, random.randbytes(self.file_bytes))
        os.close(file)


class Rsync:
    """Its keys are made for one run, and its sshd is in the benchmark's network namespace."""

    def __init__(self, folder, servers):
        folder.mkdir()
        for key in ("host-key", "user-key"):
            output_of(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key])
        host_key = (folder / "host-key.pub").read_text()
        (folder / "known-hosts").write_text(f"[127.0.0.1]:{PORT} {host_key}")
        (folder / "ssh.conf").write_text(CLIENT_CONFIGURATION.format(folder=folder, port=PORT))
        (folder / "sshd.conf").write_text(SERVER_CONFIGURATION.format(folder=folder, port=PORT))
        self.shell = f'ssh -F "{folder}/ssh.conf"'
        output_of(["mount", "-t", "tmpfs", "-o", "mode=755", "run", "/run"])
        os.mkdir("/run/sshd", 0o755)
        log = folder / "sshd.log"
        sshd = subprocess.Popen(["/usr/sbin/sshd", "-D", "-f", folder / "sshd.conf", "-E", log])
        servers.callback(stop, sshd)
        wait_until(sshd, lambda: listens(PORT), log)

    def copy(self, tree, to):
        """Returns the seconds until the copy was durable, as a mirror's is."""
        began = time.monotonic()
        # Without the window, a change within the second of the last copy would be missed.
        options = ["-a", "--modify-window=-1", "-e", self.shell]
        output_of(["rsync", *options, f"{tree.folder}/", f"127.0.0.1:{to}/"])
        output_of(["sync", "--file-system", to])
        return time.monotonic() - began

    @staticmethod
    def check(tree, copy):
        words = ["diff", "-rq", tree.folder, copy]
        if subprocess.run(words, stdout=subprocess.DEVNULL, check=False).returncode != 0:
            raise BenchError(f"rsync's copy of {tree.folder.name} differs")
