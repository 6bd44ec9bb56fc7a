package cairn.appliance.nfs;

import static cairn.appliance.nfs.NfsException.EACCES;
import static cairn.appliance.nfs.NfsException.EROFS;
import static cairn.appliance.nfs.NfsException.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

/** Who may do what. 127.0.0.2 plays a client that the default export does not admit. */
class ExportsIT extends OneFiler {
  private static final String OTHER = "127.0.0.2";
  private static final byte[] BYTES = {1, 2, 3};

  @Test
  void theDefaultExportAdmitsOneAddress() throws Exception {
    assertThat(filer.cmd("exportfs")).containsPattern("/vol/vol0 +rw=127.0.0.1,root=127.0.0.1");
    assertThat(filer.output()).contains("127.0.0.1:/vol/vol0");
    try (var other = new Wire(filer, OTHER)) {
      assertThat(other.mountStatus("/vol/vol0")).isEqualTo(Wire.ACCES);
      assertThat(other.mountStatus("/vol/vol0/missing")).isEqualTo(Wire.ACCES);
      assertThat(other.status(Wire.GETATTR, top)).isEqualTo(Wire.ACCES);
    }
    assertThat(wire.mountStatus("/vol/vol0/missing")).isEqualTo(2);
    assertThat(wire.mountStatus("/vol/vol0/../vol0")).isEqualTo(Wire.ACCES);
  }

  @Test
  void aChangeOfRulesHoldsForClientsThatAreAlreadyMounted() throws Exception {
    mount.put("/secret", BYTES);
    mount.call("chmod", "/secret", 0600);
    mount.call("chmod", "/", 0777);
    filer.cmd("exportfs -p rw=127.0.0.0/30 " + path);
    try (var client = new Mount(filer, path)) {
      byte[] handle = wire.mount(path);
      client.put("/new", BYTES);
      assertThat(mount.stat("/new")).returns(65_534L, Mount.Stat::uid);
      assertFails(EACCES, () -> client.get("/secret"));

      filer.cmd("exportfs -p ro=127.0.0.1,root=127.0.0.1 " + path);
      assertThat(client.get("/secret")).isEqualTo(BYTES);
      assertFails(EROFS, () -> client.call("mkdir", "/d"));
      assertFails(EROFS, () -> client.call("unlink", "/new"));
      assertFails(EROFS, () -> client.call("chmod", "/new", 0));
      assertFails(EROFS, () -> client.call("rename", "/new", "/newer"));
      assertThat(wire.status(Wire.WRITE, wire.lookUp(handle, "new"), 0L, 3, 0, BYTES))
          .isEqualTo(30);
      assertThat(Wire.skipAttributes(wire.ok(Wire.ACCESS, handle, 0x1f)).getInt()).isEqualTo(3);

      filer.cmd("exportfs -p rw=" + OTHER + " " + path);
      assertThat(wire.status(Wire.GETATTR, handle)).isEqualTo(Wire.ACCES);

      filer.cmd("exportfs -z " + path);
      assertThat(wire.status(Wire.GETATTR, handle)).isEqualTo(Wire.STALE);
    }
  }

  @Test
  void nothingLeadsOutOfAnExportedDirectory() throws Exception {
    mount.call("mkdir", "/in");
    mount.call("mkdir", "/in/sub");
    filer.cmd("exportfs -p rw=%s,root=%s %s/in".formatted(OTHER, OTHER, path));
    try (var other = new Wire(filer, OTHER)) {
      assertThat(other.mountStatus(path)).isEqualTo(Wire.ACCES);
      byte[] in = other.mount(path + "/in");
      byte[] sub = other.lookUp(in, "sub");

      assertThat(other.lookUp(in, "..")).isEqualTo(in);
      assertThat(other.lookUp(sub, "..")).isEqualTo(in);
      Map<String, Listing.Entry> entries = Listing.of(other, in, true, 4096);
      assertThat(entries.get("..").handle()).isEqualTo(in);
      assertThat(entries.get("..").inode()).isEqualTo(entries.get(".").inode());
      assertThat(other.status(Wire.LOOKUP, in, "../in")).isNotZero();
      assertThat(other.status(Wire.CREATE, in, "..", 0, Wire.NO_ATTRIBUTES)).isNotZero();
      assertThat(other.status(Wire.RENAME, in, "..", in, "up")).isNotZero();
      assertThat(other.status(Wire.RENAME, in, "sub", top, "sub")).isEqualTo(18);

      byte[] altered = in.clone();
      System.arraycopy(top, 20, altered, 20, 16);
      assertThat(other.status(Wire.GETATTR, altered)).isEqualTo(Wire.STALE);

      mount.call("rename", "/in/sub", "/moved-out");
      assertThat(other.status(Wire.LOOKUP, sub, "..")).isEqualTo(Wire.ACCES);
      assertThat(Listing.of(other, sub, true, 4096).get("..").handle()).isNull();

      mount.call("rename", "/in", "/renamed");
      assertThat(other.mount(path + "/renamed")).isEqualTo(in);
      filer.cmd("exportfs -z " + path + "/renamed");
    }
  }

  @Test
  void anExportLivesAndDiesWithItsVolume() throws Exception {
    filer.cmd("vol create first aggr0 1g");
    assertThat(wire.mountStatus("/vol/first")).isEqualTo(Wire.ACCES);
    filer.cmd("exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/first");
    byte[] file = wire.create(wire.mount("/vol/first"), "f");

    filer.cmd("vol rename first second");
    assertThat(wire.lookUp(wire.mount("/vol/second"), "f")).isEqualTo(file);

    filer.cmd("vol offline second");
    assertThat(wire.status(Wire.GETATTR, file)).isEqualTo(Wire.JUKEBOX);

    filer.cmd("vol destroy second -f");
    assertThat(wire.status(Wire.GETATTR, file)).isEqualTo(Wire.STALE);
    assertThat(filer.cmd("exportfs")).doesNotContain("second");
  }

  @Test
  void aBadCommandGetsOneLine() throws Exception {
    mount.put("/file", BYTES);

    assertThat(filer.attempt("exportfs -p rw=host " + path).refused()).contains("'host'");
    assertThat(filer.attempt("exportfs -p rw=* /vol/none").refused()).contains("no volume none");
    assertThat(filer.attempt("exportfs -p rw=* " + path + "/file").refused())
        .contains("not a directory");
    assertThat(filer.attempt("exportfs -z " + path).refused()).contains("not exported");
  }
}
