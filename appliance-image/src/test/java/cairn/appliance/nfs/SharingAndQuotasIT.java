package cairn.appliance.nfs;

import static cairn.appliance.nfs.Content.assertSame;
import static cairn.appliance.nfs.Content.random;
import static cairn.appliance.nfs.NfsException.EXDEV;
import static cairn.appliance.nfs.NfsException.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.Filer;
import com.google.gson.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Deduplication, clones, qtrees and quotas on one filer, which must pass the check at the end. */
class SharingAndQuotasIT {
  private static final int MIB = 1 << 20;
  private static final int NFS3ERR_DQUOT = 69;
  private static final String RULES = "rw=127.0.0.1,root=127.0.0.1";

  private static Filer filer;
  private static Path script;

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
    script = folder.resolve("script");
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (Filer stopping = filer) {
      stopping.halt();
      stopping.check().succeeded();
    }
  }

  @Test
  @Tag("long")
  void tenCopiesOfATreeTakeTheSpaceOfOne() throws Exception {
    var content = new Content("java/time", 4);
    try (Mount top = newVolume("copies")) {
      for (int copy = 0; copy < 10; copy++) {
        top.call("mkdir", "/" + copy);
        try (var mount = new Mount(filer, "/vol/copies/" + copy)) {
          content.store(mount);
        }
      }
      filer.cmd("sync");
      long beforeBytes = number("df copies", "used_bytes");
      assertThat(filer.cmd("sis start /vol/copies -w")).contains("/vol/copies saves");
      long afterBytes = number("df copies", "used_bytes");
      // The new reference counts are charged to the data; inodes and directories stay as they were.
      double copies = 10 - (double) (beforeBytes - afterBytes) / content.dataBlockBytes();
      System.out.printf(
          "%d bytes became %d: %.3f copies of the data%n", beforeBytes, afterBytes, copies);
      assertThat(copies).isBetween(0.9, 1.2);
      assertThat(number("sis status /vol/copies", "saved_percent")).isBetween(85L, 90L);

      try (Mount.OpenFile file = top.open("/0/large", Mount.O_RDWR)) {
        file.write(0, random(99, 4 * MIB));
        file.commit();
      }
    }
    filer.cmd("sis on /vol/copies");
    filer.kill();
    filer.start();

    assertThat(row("sis status /vol/copies").get("state").getAsString()).isEqualTo("on");
    for (int copy = 1; copy < 10; copy++) {
      try (var mount = new Mount(filer, "/vol/copies/" + copy)) {
        content.verify(mount);
      }
    }
    try (var top = new Mount(filer, "/vol/copies")) {
      assertSame("the overwritten copy", top.get("/0/large"), random(99, 4 * MIB));
    }
  }

  @Test
  void aFileAndItsCloneDiverge() throws Exception {
    byte[] bytes = random(1, 4 * MIB);
    try (Mount mount = newVolume("files")) {
      mount.put("/golden", bytes);
      mount.call("chown", "/golden", 7, 8);
      mount.call("chmod", "/golden", 04750);
      run("clone start /vol/files/golden /vol/files/clone", "sync");

      assertThat(number("df files", "used_bytes")).isLessThan(bytes.length + MIB / 4);
      Mount.Stat clone = mount.stat("/clone");
      assertThat(List.of(clone.mode() & 07777, clone.uid(), clone.gid()))
          .containsExactly(04750L, 7L, 8L);
      byte[] golden = patch(mount, "/golden", bytes, 5000);
      byte[] cloned = patch(mount, "/clone", bytes, 3 * MIB);
      filer.cmd("sync");
      assertSame("the source", mount.get("/golden"), golden);
      mount.call("unlink", "/golden");
      filer.cmd("sync");
      assertSame("the clone", mount.get("/clone"), cloned);
    }
    assertRefused("clone start /vol/files/clone /vol/files/clone", "exists already");
    assertRefused("clone start /vol/files/golden /vol/files/new", "no such file");
    assertRefused("clone start /vol/files /vol/files/new", "not a regular file");
    assertRefused("clone start /vol/files/clone /vol/vol0/new", "must be in volume files");
    assertRefused("sis start /vol/files/clone", "not a whole volume");
  }

  @Test
  void aVolumeAndItsCloneDiverge() throws Exception {
    byte[] bytes = random(1, 4 * MIB);
    try (Mount parent = newVolume("parent")) {
      parent.put("/file", bytes);
      filer.cmd("snap create parent base");
      byte[] inParent = patch(parent, "/file", bytes, 0);
      run(
          "vol clone create child -b parent base",
          "exportfs -p " + RULES + " /vol/child",
          "clone start /vol/parent/.snapshot/base/file /vol/parent/old");
      assertThat(row("vol status child").get("parent").getAsString()).isEqualTo("parent");

      try (var child = new Mount(filer, "/vol/child")) {
        byte[] inChild = patch(child, "/file", bytes, MIB);
        child.put("/again", bytes);
        filer.cmd("sis start /vol/child -w");
        assertThat(number("df child", "used_bytes")).isLessThan(MIB / 4);
        assertSame("the parent's file", parent.get("/file"), inParent);
        parent.call("unlink", "/file");
        filer.cmd("sync");
        assertSame("the clone's file", child.get("/file"), inChild);
        assertSame("the clone's copy", child.get("/again"), bytes);
      }
      assertSame("the snapshot's file", parent.get("/old"), bytes);
      assertThat(parent.list("/")).doesNotContain("again");
    }
    assertRefused("snap delete parent base -f", "child");
    assertRefused("vol destroy parent -f", "child");
    assertRefused("vol clone create child -b parent base", "already a volume named child");
    assertRefused("vol clone create other -b parent none", "has no snapshot none");
    assertRefused("clone start /vol/parent/old /vol/parent/.snapshot/base/new", "in a snapshot");
  }

  @Test
  void noNameLeadsFromOneQtreeToAnother() throws Exception {
    try (Mount mount = newVolume("trees")) {
      run("qtree create /vol/trees/a", "qtree create /vol/trees/b");
      mount.call("mkdir", "/a/inner");
      mount.put("/a/inner/file", random(1, 100));

      for (String elsewhere : List.of("/b/file", "/file")) {
        assertFails(EXDEV, () -> mount.call("rename", "/a/inner/file", elsewhere));
        assertFails(EXDEV, () -> mount.call("link", "/a/inner/file", elsewhere));
      }
      assertFails(EXDEV, () -> mount.call("rename", "/b", "/a/b"));
      mount.call("rename", "/a/inner/file", "/a/file");
      mount.call("rename", "/b", "/c");
    }
    assertThat(filer.json("qtree status trees").getAsJsonArray())
        .map(tree -> tree.getAsJsonObject().get("path").getAsString())
        .containsExactly("/vol/trees/a", "/vol/trees/c");
    assertRefused("qtree create /vol/trees/a", "already has something named a");
    assertRefused("qtree create /vol/trees/a/deeper", "at the top of a volume");
    assertRefused("qtree create /vol/trees/.snapshot", "a name has 1 to 64");
    assertRefused("quota set /vol/trees/a/inner 1g", "is not a qtree");
    assertRefused("quota set /vol/trees -u 1 -g 1 1g", "not both");

    run("exportfs -z /vol/trees", "exportfs -p " + RULES + " /vol/trees/a");
    try (var mount = new Mount(filer, "/vol/trees/a")) {
      assertThat(mount.list("/")).containsExactlyInAnyOrder("inner", "file");
    }
    assertThatThrownBy(() -> new Mount(filer, "/vol/trees/c").close())
        .hasMessageContaining("ACCES");
  }

  @Test
  void aQtreeAUserAndAGroupAreHeldToTheirLimits() throws Exception {
    try (Mount root = newVolume("limits")) {
      run(
          "qtree create /vol/limits/q",
          "qtree create /vol/limits/open",
          "quota set /vol/limits/q 2m 5",
          "quota set /vol/limits -u 1001 2m 4",
          "quota set /vol/limits/open -g 1002 2m 4");
      root.call("chmod", "/open", 0777);
      assertLimited("/vol/limits/q", 0, 5);
      assertLimited("/vol/limits/open", 1001, 4);
      assertLimited("/vol/limits/open", 1002, 4);
      root.put("/open/unlimited", random(1, 3 * MIB));

      assertThat(filer.cmd("quota report limits"))
          .containsPattern("/vol/limits +user +1001 .* 2.0 MiB +0 +4")
          .containsPattern("/vol/limits/open +group +1002 .* 2.0 MiB +0 +4")
          .containsPattern("/vol/limits/q +tree .* 2.0 MiB +1 +5");
      root.call("rmdir", "/q");
      run("qtree create /vol/limits/q", "quota set /vol/limits -u 1001 0");
      root.put("/q/unlimited", random(1, 3 * MIB));
      assertThat(row("quota report limits").get("type").getAsString()).isEqualTo("group");
    }
  }

  /** There is room for 2 MiB and four more files. */
  private static void assertLimited(String path, int uid, long totalFiles) throws Exception {
    try (var mount = new Mount(filer, path, uid);
        var wire = new Wire(filer)) {
      long[] space = mount.query("statvfs64", "/");
      assertThat(space[1] * space[2]).as("the size in df").isEqualTo(2 * MIB);
      assertThat(space[5]).as("the inodes in df").isEqualTo(totalFiles);

      mount.put("/first", random(1, 3 * MIB / 2));
      assertThat(space[1] * mount.query("statvfs64", "/")[4]).isBetween(MIB / 4L, MIB / 2L);
      // A bare call, because libnfs reports every failed write as EFAULT.
      mount.put("/second", new byte[0]);
      byte[] second = wire.lookUp(wire.mount(path), "second");
      assertThat(wire.status(Wire.WRITE, second, 0L, MIB, 0, random(2, MIB)))
          .isEqualTo(NFS3ERR_DQUOT);
      mount.call("unlink", "/first");
      mount.put("/second", random(2, MIB));

      List.of("/a", "/b", "/c").forEach(name -> mount.put(name, new byte[1]));
      assertThatThrownBy(() -> mount.call("mkdir", "/d")).hasMessageContaining("NFS3ERR_DQUOT");
      mount.call("unlink", "/a");
      mount.put("/d", new byte[1]);
      List.of("/second", "/b", "/c", "/d").forEach(name -> mount.call("unlink", name));
    }
  }

  /** Overwrites a few blocks of a file that holds these bytes, and returns what it holds then. */
  private static byte[] patch(Mount mount, String path, byte[] before, int offsetBytes) {
    byte[] piece = random(offsetBytes, 10_000);
    try (Mount.OpenFile file = mount.open(path, Mount.O_RDWR)) {
      file.write(offsetBytes, piece);
      file.commit();
    }
    byte[] after = before.clone();
    System.arraycopy(piece, 0, after, offsetBytes, piece.length);
    return after;
  }

  private static Mount newVolume(String name) throws Exception {
    run(
        "vol create " + name + " aggr0 1g",
        "snap sched " + name + " 0 0 0",
        "exportfs -p " + RULES + " /vol/" + name);
    return new Mount(filer, "/vol/" + name);
  }

  private static void run(String... commands) throws Exception {
    filer.attempt("-f", Files.write(script, List.of(commands)).toString()).succeeded();
  }

  private static void assertRefused(String command, String reason) throws Exception {
    assertThat(filer.attempt(command).refused()).contains(reason);
  }

  private static JsonObject row(String command) throws Exception {
    var rows = filer.json(command).getAsJsonArray();
    assertThat(rows).hasSize(1);
    return rows.get(0).getAsJsonObject();
  }

  private static long number(String command, String key) throws Exception {
    return row(command).get(key).getAsLong();
  }
}
