package cairn.appliance.nfs;

import static cairn.appliance.nfs.NfsException.EACCES;
import static cairn.appliance.nfs.NfsException.EEXIST;
import static cairn.appliance.nfs.NfsException.ENAMETOOLONG;
import static cairn.appliance.nfs.NfsException.ENOENT;
import static cairn.appliance.nfs.NfsException.ENOSPC;
import static cairn.appliance.nfs.NfsException.ENOTDIR;
import static cairn.appliance.nfs.NfsException.ENOTEMPTY;
import static cairn.appliance.nfs.NfsException.EPERM;
import static cairn.appliance.nfs.NfsException.ESTALE;
import static cairn.appliance.nfs.NfsException.assertFails;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every procedure of NFS version 3 and MOUNT: through libnfs, and bare where libnfs hides it. */
class ProceduresIT extends OneFiler {
  private static final byte[] BYTES = {1, 2, 3};

  @Test
  void filesOfEverySizeReadBack() {
    for (int size : new int[] {0, 1, 63, 200, 4095, 4096, 4097, 1 << 20, (3 << 20) + 5}) {
      byte[] bytes = Content.random(size, size);
      mount.put("/f" + size, bytes);
      Content.assertSame("size " + size, mount.get("/f" + size), bytes);
    }
  }

  @Test
  void holesAndTruncatedEndsReadAsZeros() {
    long far = 1L << 45;
    try (Mount.OpenFile file = mount.create("/f", Mount.O_SYNC, 0644)) {
      file.write(far, BYTES);
      assertThat(file.read(far - 2, 100)).containsExactly(0, 0, 1, 2, 3);
      assertThat(file.read(far + 3, 100)).isEmpty();
      mount.call("truncate", "/f", far + 1);
      mount.call("truncate", "/f", far + 3);
      assertThat(file.read(far, 100)).containsExactly(1, 0, 0);
    }
  }

  @Test
  void attributesAreKept() {
    mount.put("/f", BYTES);
    mount.call("chown", "/f", 1234, 5678);
    mount.call("chmod", "/f", 02751);
    mount.call("utimes", "/f", Arena.ofAuto().allocateFrom(JAVA_LONG, 1000, 0, 2_000_000_000, 0));

    Mount.Stat stat = mount.stat("/f");
    assertThat(stat)
        .isEqualTo(new Mount.Stat(stat.inode(), 0102751, 1, 1234, 5678, 0, 3, 2_000_000_000));
  }

  @Test
  void namesAreMadeMovedAndRemoved() {
    mount.call("mkdir", "/d");
    mount.put("/d/a", BYTES);
    mount.call("link", "/d/a", "/b");
    assertThat(mount.stat("/b")).isEqualTo(mount.stat("/d/a")).returns(2L, Mount.Stat::links);
    assertFails(EEXIST, () -> mount.call("mkdir", "/d"));
    assertFails(EEXIST, () -> mount.create("/b", Mount.O_EXCL, 0644));
    assertFails(ENOTEMPTY, () -> mount.call("rmdir", "/d"));
    assertFails(ENOTDIR, () -> mount.call("rmdir", "/b"));

    mount.put("/c", new byte[9]);
    mount.call("rename", "/d/a", "/c");
    mount.call("rmdir", "/d");
    mount.call("unlink", "/b");
    assertThat(mount.list("/")).containsExactly("c");
    assertThat(mount.get("/c")).isEqualTo(BYTES);
    assertFails(ENOENT, () -> mount.stat("/b"));

    try (Mount.OpenFile file = mount.open("/c", 0)) {
      mount.call("unlink", "/c");
      mount.put("/c", BYTES);
      assertFails(ESTALE, file::commit);
    }
  }

  @Test
  void oddNamesAreDistinct() {
    List<String> names =
        List.of("a", "A", "\u00e9", "e\u0301", "a:b", "why?", "end.", "CON", "\u6f22".repeat(255));
    names.forEach(name -> mount.put("/" + name, BYTES));
    assertThat(mount.list("/")).containsExactlyInAnyOrderElementsOf(names);
    assertFails(ENAMETOOLONG, () -> mount.put("/" + "x".repeat(256), BYTES));

    names.forEach(name -> mount.call("unlink", "/" + name));
    assertThat(mount.list("/")).isEmpty();
  }

  @Test
  void linksAndSpecialFilesAreKept() throws Exception {
    mount.call("symlink", "../some where", "/link");
    mount.call("mknod", "/device", 020644, 0x0103);
    mount.call("mknod", "/fifo", 010644, 0);

    assertThat(LibNfs.string(mount.query("readlink2", "/link")[0])).isEqualTo("../some where");
    assertThat(mount.stat("/device").mode() >> 12).isEqualTo(02);
    assertThat(wire.ok(Wire.GETATTR, wire.lookUp(top, "device")).slice().getLong(36))
        .isEqualTo(1L << 32 | 3);
    assertThat(mount.stat("/fifo").mode() >> 12).isEqualTo(01);
    assertThat(wire.status(Wire.MKNOD, top, "regular", 1)).isEqualTo(10_007);
  }

  @Test
  void aLongDirectoryIsListedWholeInPiecesOfAnySize() throws Exception {
    List<String> names = IntStream.range(0, 400).mapToObj(i -> "n".repeat(i % 70) + i).toList();
    for (String name : names) {
      wire.send(Wire.message(Wire.NFS, Wire.CREATE, top, name, 1, Wire.NO_ATTRIBUTES));
    }
    for (String name : names) {
      assertThat(wire.receiveResult().getInt()).as(name).isZero();
    }

    assertThat(mount.list("/")).containsExactlyInAnyOrderElementsOf(names);
    for (int resultBytes : new int[] {400, 4096, 1 << 20}) {
      assertThat(Listing.of(wire, top, false, resultBytes)).hasSize(402);
      assertThat(Listing.of(wire, top, true, resultBytes).get("n1").handle())
          .isEqualTo(wire.lookUp(top, "n1"));
    }
    assertThat(wire.status(Wire.READDIR, top, 0L, 0L, 110)).isEqualTo(10_005);
  }

  @Test
  void permissionsHold() {
    mount.put("/secret", BYTES);
    mount.call("chmod", "/secret", 0600);
    mount.call("mkdir", "/home");
    mount.call("chown", "/home", 1000, 1000);
    try (var user = new Mount(filer, path, 1000)) {
      assertFails(EACCES, () -> user.get("/secret"));
      assertFails(EACCES, () -> user.put("/mine", BYTES));
      assertFails(EACCES, () -> user.call("unlink", "/secret"));
      assertFails(EPERM, () -> user.call("chmod", "/secret", 0666));
      try (Mount.OpenFile file = user.create("/home/read-only", 0, 0444)) {
        file.write(0, BYTES);
      }
      assertThat(user.get("/home/read-only")).isEqualTo(BYTES);
      assertThat(user.stat("/home/read-only").uid()).isEqualTo(1000);
    }
  }

  @Test
  void accessGrantsNoMoreThanWasAsked() throws Exception {
    for (int asked = 0; asked < 0x40; asked++) {
      assertThat(Wire.skipAttributes(wire.ok(Wire.ACCESS, top, asked)).getInt())
          .isEqualTo(asked & 0x1f);
    }
  }

  @Test
  void anExclusiveCreateKnowsItsRetry() throws Exception {
    byte[] first = Wire.opaque(Wire.skip(wire.ok(Wire.CREATE, top, "f", 2, 77L), 4));
    byte[] retry = Wire.opaque(Wire.skip(wire.ok(Wire.CREATE, top, "f", 2, 77L), 4));

    assertThat(retry).isEqualTo(first);
    assertThat(wire.status(Wire.CREATE, top, "f", 2, 78L)).isEqualTo(17);
  }

  @Test
  void aChangeReportsTheAttributesOnBothSidesOfItAndCanBeGuarded() throws Exception {
    byte[] file = wire.create(top, "f");
    ByteBuffer before = wire.ok(Wire.GETATTR, file).slice();

    ByteBuffer change = wire.ok(Wire.WRITE, file, 0L, 3, 2, BYTES).slice();

    assertThat(change.getLong(4)).as("the size before").isZero();
    assertThat(change.slice(12, 16)).as("the times before").isEqualTo(before.slice(68, 16));
    ByteBuffer after = wire.ok(Wire.GETATTR, file).slice();
    assertThat(change.slice(32 + 68, 16)).as("the times after").isEqualTo(after.slice(68, 16));
    assertThat(change.getLong(32 + 20)).as("the size after").isEqualTo(3);
    assertThat(Wire.skipChange(change).getLong()).as("3 bytes, FILE_SYNC").isEqualTo(3L << 32 | 2);
    assertThat(wire.status(Wire.SETATTR, file, Wire.NO_ATTRIBUTES, 1, before.getLong(76)))
        .isEqualTo(10_002);
    assertThat(wire.status(Wire.SETATTR, file, Wire.NO_ATTRIBUTES, 1, after.getLong(76))).isZero();
  }

  @Test
  void aRetransmissionIsNotDoneTwiceAndAnotherCallWithItsXidIs() throws Exception {
    mount.put("/a", BYTES);
    mount.put("/b", BYTES);
    byte[] removeA = Wire.messageWithXid(-5, Wire.NFS, Wire.REMOVE, top, "a");
    ByteBuffer first = wire.call(removeA);
    mount.put("/a", BYTES);

    try (var again = new Wire(filer)) {
      assertThat(again.call(removeA)).isEqualTo(first);
      assertThat(again.call(Wire.messageWithXid(-5, Wire.NFS, Wire.REMOVE, top, "b")).getInt())
          .isZero();
    }
    assertThat(mount.list("/")).containsExactly("a");
  }

  @Test
  void theLimitsAreStated() throws Exception {
    assertThat(wire.call(Wire.message(Wire.NFS, 0)).remaining()).isZero();
    assertThat(mount.call("get_readmax")).isEqualTo(1 << 20);
    assertThat(mount.call("get_writemax")).isEqualTo(1 << 20);
    assertThat(Wire.skipAttributes(wire.ok(Wire.PATHCONF, top)))
        .isEqualTo(ByteBuffer.wrap(Wire.encode(65_000, 255, 1, 1, 0, 1)));
  }

  @Test
  void mountsAreListedUntilTheyEnd() throws Exception {
    ByteBuffer entry = ByteBuffer.wrap(Wire.encode(1, "127.0.0.1", path));
    assertThat(wire.call(Wire.message(Wire.MOUNT, 2)).array()).containsSequence(entry.array());

    wire.call(Wire.message(Wire.MOUNT, 3, path));
    byte[] dump = wire.call(Wire.message(Wire.MOUNT, 2)).array();
    assertThat(new String(dump, ISO_8859_1)).doesNotContain(path);

    wire.call(Wire.message(Wire.MOUNT, 4));
    assertThat(wire.call(Wire.message(Wire.MOUNT, 2)).getInt()).isZero();
    assertThat(wire.call(Wire.message(Wire.MOUNT, 5)))
        .isEqualTo(ByteBuffer.wrap(Wire.encode(1, "/vol/vol0", 1, "127.0.0.1", 0, 0)));
  }

  @Test
  void aFullVolumeRefusesWritesAndStillDeletes() throws Exception {
    filer.cmd("vol create small aggr0 64m\nsnap sched small 0 0 0");
    filer.cmd("exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/small");
    byte[] piece = Content.random(1, 1 << 20);
    try (var small = new Mount(filer, "/vol/small")) {
      long[] space = small.query("statvfs64", "/");
      assertThat(space[1] * space[2]).isEqualTo(64 << 20);
      // Bare calls, because libnfs reports every failed write as EFAULT.
      byte[] file = wire.create(wire.mount("/vol/small"), "fill");
      long writtenMib = -1;
      int status = 0;
      while (status == 0 && writtenMib < 100) {
        status = wire.status(Wire.WRITE, file, ++writtenMib << 20, piece.length, 0, piece);
      }
      assertThat(status).isEqualTo(ENOSPC);
      assertThat(writtenMib).isBetween(48L, 64L);
      wire.commit(file);
      for (long mib = 0; mib < writtenMib; mib++) {
        Content.assertSame("MiB " + mib, wire.read(file, mib << 20, piece.length), piece);
      }

      small.call("unlink", "/fill");
      filer.cmd("sync");
      small.put("/again", Arrays.copyOf(piece, 32 << 20));
    } finally {
      filer.cmd("exportfs -z /vol/small");
    }
  }
}
