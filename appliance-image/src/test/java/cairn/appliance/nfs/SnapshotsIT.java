package cairn.appliance.nfs;

import static cairn.appliance.Eventually.eventually;
import static cairn.appliance.nfs.NfsException.ENOENT;
import static cairn.appliance.nfs.NfsException.EROFS;
import static cairn.appliance.nfs.NfsException.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cairn.appliance.Filer;
import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** Each test has a volume of its own. After the last, the filer must pass the check. */
class SnapshotsIT {
  private static final int MIB = 1 << 20;
  private static final byte[] OLD = Content.random(1, 300_000);
  private static final byte[] NEW = Content.random(2, 5000);

  private static Filer filer;

  private SnapshotVolume volume;
  private Mount mount;
  private Wire wire;

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
  }

  @BeforeEach
  void makeVolume(TestInfo test) throws Exception {
    volume = new SnapshotVolume(filer, test.getTestMethod().orElseThrow().getName());
    mount = volume.mount;
    wire = new Wire(filer);
  }

  @AfterEach
  void leave() throws Exception {
    volume.close();
    wire.close();
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (Filer stopping = filer) {
      stopping.halt();
      stopping.check().succeeded();
    }
  }

  @Test
  void aDeletedTreeIsCopiedBack() throws Exception {
    var content = new Content("java/time", 4);
    content.store(mount);
    assertThat(mount.list("/")).containsExactlyInAnyOrder("time", "large");
    volume.cmd("snap create VOL before");
    assertThat(mount.list("/")).containsExactlyInAnyOrder(".snapshot", "time", "large");
    assertThat(mount.list("/time/zone/.snapshot")).containsExactly("before");
    for (String path : find("/time").reversed()) {
      mount.call(isDirectory(path) ? "rmdir" : "unlink", path);
    }
    assertFails(ENOENT, () -> mount.stat("/time"));

    for (String path : find("/.snapshot/before/time")) {
      String live = path.substring("/.snapshot/before".length());
      if (isDirectory(path)) {
        mount.call("mkdir", live);
      } else {
        mount.put(live, mount.get(path));
      }
    }
    content.verify(mount);
    try (var frozen = new Mount(filer, volume.path + "/.snapshot/before")) {
      content.verify(frozen);
      assertFails(EROFS, () -> frozen.call("mkdir", "/new"));
      assertFails(EROFS, () -> frozen.call("unlink", "/large"));
      assertFails(EROFS, () -> frozen.call("chmod", "/large", 0));
    }
    assertFails(EROFS, () -> mount.call("mkdir", "/.snapshot/new"));
    assertFails(EROFS, () -> mount.call("rmdir", "/.snapshot/before"));
  }

  @Test
  void tenSnapshotsAreDistinctAndOnlyADeletedOneGoesStale() throws Exception {
    mount.call("mkdir", "/d");
    mount.put("/d/f", OLD);
    volume.cmd(
        IntStream.range(0, 10).mapToObj(n -> "snap create VOL s" + n).toArray(String[]::new));
    List<String> paths = new ArrayList<>(find("/."));
    paths.add("/d/.snapshot");
    assertThat(paths.stream().map(path -> mount.stat(path).inode()))
        .hasSize(35)
        .doesNotHaveDuplicates();
    for (String path :
        List.of("", "/.snapshot", "/.snapshot/s3", "/.snapshot/s3/d", "/d/.snapshot")) {
      byte[] directory = wire.mount(volume.path + path);
      for (var entry : Listing.of(wire, directory, false, 4096).entrySet()) {
        ByteBuffer attributes = wire.ok(Wire.GETATTR, wire.lookUp(directory, entry.getKey()));
        assertThat(entry.getValue().inode())
            .as("%s/%s", path, entry.getKey())
            .isEqualTo(Wire.skip(attributes, 52).getLong());
      }
    }
    long fileId = mount.stat("/.snapshot/s3/d/f").inode();
    mount.call("rename", "/d/f", "/g");
    assertThat(volume.cmd("inodepath -v VOL -s s3 " + fileId)).contains(volume.path + "/d/f");

    byte[] doomed = wire.lookUp(wire.mount(volume.path + "/.snapshot/s3/d"), "f");
    byte[] other = wire.lookUp(wire.mount(volume.path + "/d/.snapshot/s4"), "f");
    assertThat(wire.status(Wire.WRITE, other, 0L, NEW.length, 0, NEW)).isEqualTo(EROFS);
    volume.cmd(
        "snap delete VOL s3 -f",
        "snap create VOL s3",
        "snap rename VOL s4 renamed",
        "module stop fs",
        "module start fs");
    assertThat(wire.status(Wire.GETATTR, doomed)).isEqualTo(Wire.STALE);
    assertThat(wire.read(other, 0, OLD.length)).isEqualTo(OLD);
  }

  @Test
  void noSnapshotLeadsOutOfAnExport() throws Exception {
    for (String path : List.of("/in", "/in/stayed", "/secret", "/secret/moved")) {
      mount.call("mkdir", path);
    }
    volume.cmd("snap create VOL s", "exportfs -p rw=127.0.0.2,root=127.0.0.2 /vol/VOL/in");
    mount.call("rename", "/secret/moved", "/in/moved");
    try (var other = new Wire(filer, "127.0.0.2")) {
      byte[] in = other.mount(volume.path + "/in");
      byte[] snapshots = other.lookUp(in, ".snapshot");
      byte[] frozen = other.lookUp(snapshots, "s");
      assertThat(Listing.of(other, in, true, 4096).get(".snapshot").handle()).isEqualTo(snapshots);
      assertThat(other.lookUp(snapshots, "..")).isEqualTo(in);
      assertThat(other.lookUp(frozen, "..")).isEqualTo(snapshots);
      assertThat(other.lookUp(other.lookUp(frozen, "stayed"), "..")).isEqualTo(frozen);

      byte[] moved = other.mount(volume.path + "/in/moved/.snapshot/s");
      assertThat(other.status(Wire.LOOKUP, moved, "..")).isEqualTo(Wire.ACCES);
      for (byte[] directory : List.of(moved, frozen)) {
        assertThat(Listing.of(other, directory, true, 4096).get("..").handle()).isNull();
      }
      assertThat(other.mountStatus(volume.path + "/.snapshot/s")).isEqualTo(Wire.ACCES);

      byte[] left = other.mount(volume.path + "/in/stayed/.snapshot");
      mount.call("rename", "/in/stayed", "/secret/left");
      assertThat(other.status(Wire.LOOKUP, left, "..")).isEqualTo(Wire.ACCES);
    }
  }

  @Test
  void aVolumeIsRestoredBothWays() throws Exception {
    mount.put("/f", OLD);
    volume.cmd("snap create VOL first");
    mount.put("/f", NEW);
    mount.put("/later", NEW);
    byte[] later = wire.lookUp(wire.mount(volume.path), "later");
    volume.cmd("snap create VOL second");
    assertThat(volume.refused("snap restore -s first VOL")).contains("discards", "-f");
    volume.cmd("snap restore -s first VOL -f");
    assertThat(mount.get("/f")).isEqualTo(OLD);
    mount.put("/other", OLD);
    assertThat(wire.status(Wire.GETATTR, later)).isEqualTo(Wire.STALE);
    assertThat(mount.get("/.snapshot/second/later")).isEqualTo(NEW);
    volume.cmd("snap restore -s second VOL -f");
    assertThat(mount.list("/")).containsExactlyInAnyOrder(".snapshot", "f", "later");
    assertThat(mount.get("/f")).isEqualTo(NEW);
  }

  @Test
  void aFileIsRestoredWithItsDirectoriesAndTakesNoSpace() throws Exception {
    byte[] bytes = Content.random(3, 16 * MIB);
    List<String> paths = List.of("/a", "/a/b", "/a/b/f");
    mount.call("mkdir", "/a");
    mount.call("mkdir", "/a/b");
    mount.put("/a/b/f", bytes);
    for (String path : paths) {
      mount.call("chown", path, 1234, 99);
      mount.call("chmod", path, 06750);
    }
    volume.cmd("snap create VOL s");
    mount.call("unlink", "/a/b/f");
    mount.call("rmdir", "/a/b");
    mount.call("rmdir", "/a");
    volume.cmd("snap restore -t file -s s /vol/VOL/a/b/f -f", "sync");
    for (String path : paths) {
      // Mode, links, owner, group, device and size; then the seconds and nanoseconds of mtime.
      long[] now = mount.query("lstat64", path);
      long[] then = mount.query("lstat64", "/.snapshot/s" + path);
      for (int word : new int[] {2, 3, 4, 5, 6, 7, 11, 14}) {
        assertThat(now[word]).as("word %d of %s", word, path).isEqualTo(then[word]);
      }
    }
    assertThat(volume.number("df VOL", "used_bytes")).isLessThan(17 * MIB);

    try (Mount.OpenFile open = mount.open("/a/b/f", Mount.O_RDWR)) {
      open.write(0, NEW);
      volume.cmd(
          "snap restore -t file -s s /vol/VOL/a/b/f -f",
          "snap delete VOL s -f",
          "snap create VOL t");
      Content.assertSame("the file", open.read(0, bytes.length), bytes);
    }
    assertThat(volume.refused("snap restore -t file -s t /vol/VOL/a -f")).contains("not a regular");
    assertThat(volume.refused("snap restore -t file -s t /vol/VOL/x -f")).contains("has no");

    mount.put("/other", NEW);
    mount.call("unlink", "/a/b/f");
    mount.call("link", "/other", "/a/b/f");
    assertThat(volume.refused("snap restore -t file -s t /vol/VOL/a/b/f -f")).contains("hard link");
  }

  @Test
  void aDiffNamesWhatChanged() throws Exception {
    mount.call("mkdir", "/d");
    for (String name : List.of("/d/same", "/edited", "/gone", "/old", "/linked")) {
      mount.put(name, NEW);
    }
    volume.cmd("snap create VOL a");
    assertThat(volume.rows("snap diff VOL a")).isEmpty();
    mount.put("/edited", OLD);
    mount.call("rename", "/old", "/new");
    mount.call("rename", "/d", "/e");
    mount.call("unlink", "/gone");
    mount.put("/made", NEW);
    mount.call("link", "/linked", "/second");
    List<JsonObject> live = volume.rows("snap diff VOL a");
    assertThat(live.stream().map(this::describe))
        .containsExactlyInAnyOrder(
            "modified ",
            "modified /edited",
            "renamed /new /old",
            "renamed /e /d",
            "deleted /gone",
            "created /made",
            "created /second");
    volume.cmd("snap create VOL b");
    assertThat(volume.rows("snap diff VOL a b")).isEqualTo(live);
  }

  @Test
  void deletingThreeSnapshotsFreesWhatWasPromised() throws Exception {
    assertFreed(64);
  }

  @Test
  @Tag("long")
  void deletingThreeSnapshotsFreesAGibibyte() throws Exception {
    assertFreed(1024);
  }

  @Test
  void aRefusalGivesItsReason() throws Exception {
    volume.cmd(
        "snap create VOL held",
        "snap hold VOL held backup",
        "snap create VOL locked",
        "snap lock VOL locked 1d",
        "snap create VOL free",
        "snap create VOL base",
        "vol clone create twin -b VOL base",
        "snap create -A aggr0 whole");
    assertThat(volume.refused("snap create VOL held")).contains("already has");
    assertThat(volume.refused("snap create VOL a/b")).contains("letters, digits");
    assertThat(volume.refused("snap create VOL hourly.2030-01-01_0100")).contains("schedule");
    assertThat(volume.refused("snap delete VOL free held -f")).contains("held by backup");
    assertThat(volume.refused("snap delete VOL locked -f")).contains("locked until");
    assertThat(volume.refused("snap delete VOL base -f")).contains("clone twin");
    assertThat(volume.refused("snap lock VOL locked 1s")).contains("locked until");
    assertThat(volume.refused("snap release VOL locked")).contains("cannot be released");
    assertThat(volume.refused("vol destroy VOL -f")).contains("locked until");
    assertThat(volume.refused("snap sched VOL 1 1 1@24")).contains("0 to 23");
    assertThat(volume.cmd("snap list VOL", "snap list -A", "snap sched vol0", "policy show"))
        .contains("backup", "LOCKED_UNTIL", "twin", "free", "whole", "2 2 6", "keep-newest");
    volume.cmd(
        "snap release VOL held", "snap delete VOL free held -f", "snap delete -A aggr0 whole -f");
    assertThat(mount.list("/.snapshot")).containsExactlyInAnyOrder("locked", "base");
  }

  @Test
  @Tag("long")
  void aVolumeKeeps4096Snapshots() throws Exception {
    for (int batch = 0; batch < 64; batch++) {
      mount.put("/f", Content.random(batch, 10_000));
      volume.cmd(
          IntStream.range(64 * batch, 64 * batch + 64)
              .mapToObj(n -> "snap create VOL s" + n)
              .toArray(String[]::new));
    }
    volume.cmd("module stop fs", "module start fs");
    assertThat(volume.rows("snap list VOL")).hasSize(4096);
    assertThat(mount.list("/.snapshot")).hasSize(4096);
    for (int n = 0; n < 4096; n++) {
      Content.assertSame(
          "s" + n, mount.get("/.snapshot/s" + n + "/f"), Content.random(n / 64, 10_000));
    }
    List<String> names = mount.list("/.snapshot");
    for (int first = 0; first < names.size(); first += 512) {
      volume.cmd("snap delete -f VOL " + String.join(" ", names.subList(first, first + 512)));
    }
    eventually(() -> assertThat(volume.number("df VOL", "snapshot_bytes")).isZero());
  }

  private void assertFreed(int mib) throws Exception {
    try (Mount.OpenFile file = mount.create("/big", 0, 0644)) {
      for (long at = 0; at < mib; at += 4) {
        file.write(at * MIB, Content.random(at, 4 * MIB));
      }
    }
    volume.cmd("snap create VOL a", "snap create VOL b", "snap create VOL c");
    mount.call("unlink", "/big");
    long sizeBytes = (long) mib * MIB;
    long promised = volume.number("snap reclaimable VOL a b c", "reclaimable_bytes");
    assertThat(promised).isBetween(sizeBytes, sizeBytes * 102 / 100);
    assertThat(volume.number("snap reclaimable VOL a b", "reclaimable_bytes")).isLessThan(MIB);
    assertThat(volume.number("snap list VOL", "exclusive_bytes")).isLessThan(MIB);
    assertThat(volume.rows("snap delta VOL").getLast().get("freed_bytes").getAsLong())
        .isCloseTo(promised, within((long) MIB));
    JsonObject before = volume.rows("df VOL").getFirst();
    assertThat(before.get("snapshot_bytes").getAsLong()).isCloseTo(promised, within((long) MIB));

    volume.cmd("snap delete VOL a b -f");
    assertThat(volume.number("snap list VOL", "exclusive_bytes"))
        .isCloseTo(promised, within((long) MIB));
    volume.cmd("snap delete VOL c -f");
    eventually(
        () ->
            assertThat(before.get("used_bytes").getAsLong() - volume.number("df VOL", "used_bytes"))
                .isCloseTo(promised, within((long) MIB)));
  }

  private String describe(JsonObject row) {
    return Stream.of("change", "path", "from")
        .filter(key -> !row.get(key).isJsonNull())
        .map(key -> row.get(key).getAsString().replace(volume.path, ""))
        .collect(Collectors.joining(" "));
  }

  /** A path and all below it, parents first. */
  private List<String> find(String path) {
    List<String> paths = new ArrayList<>(List.of(path));
    if (isDirectory(path)) {
      mount.list(path).forEach(name -> paths.addAll(find(path + "/" + name)));
    }
    return paths;
  }

  private boolean isDirectory(String path) {
    return (mount.stat(path).mode() & 0170000) == 0040000;
  }
}
