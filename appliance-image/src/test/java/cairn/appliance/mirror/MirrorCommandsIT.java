package cairn.appliance.mirror;

import static cairn.appliance.Eventually.eventually;
import static cairn.appliance.mirror.TwoFilers.MIRROR_PORT;
import static cairn.appliance.mirror.TwoFilers.createVolume;
import static cairn.appliance.mirror.TwoFilers.get;
import static cairn.appliance.mirror.TwoFilers.put;
import static cairn.appliance.mirror.TwoFilers.show;
import static cairn.appliance.mirror.TwoFilers.status;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.nfs.Mount;
import cairn.appliance.nfs.NfsException;
import com.google.gson.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The {@code snapmirror} commands on two filers, {@code a} and {@code b}, which are peers. */
@Tag("long")
class MirrorCommandsIT {
  private static final int MIB = 1 << 20;
  private static final Random RANDOM = new Random(7);

  private static TwoFilers filers;
  private static Filer a;
  private static Filer b;
  private static int volumes;

  /** A volume, or a qtree in it, as commands and as NFS clients name it. */
  private record Place(Filer filer, String volume, boolean qtree) {
    /** An empty volume; the qtree is not made. */
    static Place on(Filer filer, boolean qtree) throws Exception {
      var place = new Place(filer, "v" + ++volumes, qtree);
      createVolume(filer, place.volume, "1g");
      return place;
    }

    static Place source(Filer filer, boolean qtree) throws Exception {
      Place place = on(filer, qtree);
      if (qtree) {
        filer.cmd("qtree create " + place);
      }
      return place;
    }

    String path() {
      return "/vol/" + volume + (qtree ? "/q" : "");
    }

    byte[] write(String name, int sizeBytes) {
      byte[] bytes = new byte[sizeBytes];
      RANDOM.nextBytes(bytes);
      put(filer, path(), name, bytes);
      return bytes;
    }

    void assertHas(String name, byte[] bytes) {
      assertThat(Arrays.mismatch(get(filer, path(), name), bytes)).as(name).isEqualTo(-1);
    }

    /** A new mirror of this. */
    Place mirrorOn(Filer other, String flags) throws Exception {
      Place copy = on(other, qtree);
      String peer = other == filer ? "" : filer == a ? "a:" : "b:";
      other.cmd("snapmirror initialize -S %s%s %s %s".formatted(peer, this, copy, flags));
      return copy;
    }

    /** Runs {@code snapmirror VERB} on this. */
    String run(String verb, Object rest) throws Exception {
      return filer.cmd("snapmirror %s %s %s".formatted(verb, this, rest));
    }

    String refused(String verb, Object rest) throws Exception {
      return filer.attempt("snapmirror %s %s %s".formatted(verb, this, rest)).refused();
    }

    String statusOf(String key) throws Exception {
      return status(filer, toString()).get(key).getAsString();
    }

    @Override
    public String toString() {
      return qtree ? path() : volume;
    }
  }

  @BeforeAll
  static void boot(@TempDir Path folder) throws Exception {
    filers = new TwoFilers(folder);
    a = filers.source;
    b = filers.destination;
    TwoFilers.peer(a, b, "a", a.port(MIRROR_PORT));
    TwoFilers.peer(b, a, "b", b.port(MIRROR_PORT));
  }

  @AfterAll
  static void haltAndCheck() throws Exception {
    try (TwoFilers stopping = filers) {
      stopping.haltAndCheck();
    }
  }

  @Test
  void aTokenWorksOnceAndOnlyWithItsOwnFiler() throws Exception {
    String token = a.cmd("snapmirror peer token");
    assertThat(token).matches("\\w+\n");
    String add = "snapmirror peer add again 127.0.0.1:%d " + token.strip();
    assertThat(b.attempt(add.formatted(b.port(MIRROR_PORT))).refused())
        .contains("not the filer that gave the token");
    b.cmd(add.formatted(a.port(MIRROR_PORT)));
    assertThat(b.attempt(add.formatted(a.port(MIRROR_PORT))).refused()).contains("has been used");
    assertThat(a.cmd("events")).contains("mirror.peer.refused");

    Place copy = Place.source(a, false).mirrorOn(b, "-w");
    a.cmd("snapmirror peer remove cairn");
    assertThat(copy.refused("update", "-w")).contains("not among its peers");
    TwoFilers.peer(a, b, "a", a.port(MIRROR_PORT));
    copy.run("update", "-w");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aThrottledTransferShowsProgressAndCanBeAbortedOrHurried(boolean qtree) throws Exception {
    Place source = Place.source(a, qtree);
    byte[] bytes = source.write("file", 200 * MIB);
    Place copy = source.mirrorOn(b, "-k 1024");
    eventually(() -> assertThat(copy.statusOf("progress")).matches("received .* of .* left"));
    JsonObject row = status(b, copy.toString());
    assertThat(row.keySet()).contains("source", "destination", "state", "status", "lag_seconds");
    assertThat(row.get("source").getAsString()).isEqualTo("a:" + source);
    assertThat(row.get("state").getAsString()).isEqualTo("uninitialized");
    assertThat(row.get("status").getAsString()).isEqualTo("transferring");
    assertThat(copy.refused("break", "")).contains("no complete copy");

    copy.run("abort", "");
    assertThat(copy.statusOf("status")).isEqualTo("idle");
    assertThat(a.cmd("snap list " + source.volume)).doesNotContain("mirror.");
    copy.run("update", "");
    copy.run("throttle", 0);
    eventually(() -> assertThat(copy.statusOf("state")).isEqualTo("snapmirrored"));
    copy.assertHas("file", bytes);
  }

  @Test
  void aScheduleRetriesAndAlertsWhileTheSourceIsDown() throws Exception {
    Place source = Place.source(a, false);
    Place copy = source.mirrorOn(b, "-w");
    copy.run("sched", "2s -l 6s");
    a.halt();
    try {
      eventually(() -> assertThat(copy.statusOf("status")).isEqualTo("retrying"));
      b.kill();
      b.start();
      eventually(() -> assertThat(b.cmd("events")).contains("The mirror " + copy + " lags by"));
    } finally {
      a.start();
    }
    byte[] bytes = source.write("file", 1000);
    try (var mount = new Mount(b, copy.path())) {
      eventually(() -> assertThat(RealFiles.fingerprint(mount, "/file")).startsWith("1000 bytes"));
    }
    copy.assertHas("file", bytes);
    assertThat(b.cmd("events")).contains("mirror.transfer.failed", "mirror.resumed");
    copy.run("sched", "0s");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void cascadesFanOutAndLocalSources(boolean qtree) throws Exception {
    Place source = Place.source(a, qtree);
    source.write("file", MIB);
    Place middle = source.mirrorOn(b, "-w");
    Place[] copies = {middle, middle.mirrorOn(a, "-w"), source.mirrorOn(a, "-w")};
    for (int round = 0; round < 2; round++) {
      byte[] bytes = source.write("file", MIB);
      // The end of the cascade misses an update.
      middle.run("update", "-w");
      for (Place copy : copies) {
        copy.run("update", "-w");
        copy.assertHas("file", bytes);
      }
    }
    assertThat(copies[1].run("verify", "-w")).contains("equals its source");

    // The middle is lost, and the end of the cascade goes to the source itself.
    byte[] bytes = source.write("other", 1000);
    a.cmd("snapmirror resync -S %s %s -f -w".formatted(source, copies[1]));
    copies[1].assertHas("other", bytes);
    assertThat(show(a, copies[1].toString()).get("last_transfer_bytes").getAsLong())
        .isLessThan(MIB / 2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFileCarriesABaselineAndAnUpdateAndNothingElse(boolean qtree, @TempDir Path folder)
      throws Exception {
    Place source = Place.source(a, qtree);
    byte[] first = source.write("file", 3 * MIB);
    Path baseline = folder.resolve("baseline");
    String base = source.run("store", baseline).replaceAll("(?s).* snapshot (\\S+): .*", "$1");
    assertThat(source.refused("store", baseline)).contains("exists");
    byte[] second = source.write("file", 2 * MIB);
    Path update = folder.resolve("update");
    source.run("store", update + " -b " + base);

    Place copy = Place.on(b, qtree);
    assertThat(copy.refused("retrieve", update)).contains("does not show");
    copy.run("retrieve", baseline);
    byte[] stream = Files.readAllBytes(update);
    Path bad = Files.write(folder.resolve("bad"), Arrays.copyOf(stream, stream.length - 4096));
    assertThat(copy.refused("retrieve", bad)).contains("cut short");
    stream[stream.length / 2] ^= 1;
    assertThat(copy.refused("retrieve", Files.write(bad, stream))).contains("damaged");
    copy.assertHas("file", first);

    copy.run("retrieve", update);
    assertThat(copy.refused("retrieve", update)).contains("does not show");
    assertThat(copy.refused("retrieve", baseline)).contains("has a copy already");
    copy.assertHas("file", second);

    byte[] third = source.write("other", 1000);
    copy.run("update", "-w");
    copy.assertHas("other", third);
    assertThat(show(b, copy.toString()).get("last_transfer_bytes").getAsLong()).isLessThan(MIB);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFullDestinationPausesUntilItHasRoom(boolean qtree) throws Exception {
    Place source = Place.source(a, qtree);
    byte[] old = source.write("file", MIB);
    Place copy = source.mirrorOn(b, "-w");
    b.cmd("vol size %s 32m".formatted(copy.volume));
    byte[] large = source.write("file", 48 * MIB);
    copy.run("update", "");
    eventually(() -> assertThat(b.cmd("events")).contains("transfer to " + copy + " is paused"));
    assertThat(copy.statusOf("progress")).isEqualTo("the destination is full");
    copy.assertHas("file", old);
    b.cmd("vol size %s 1g".formatted(copy.volume));
    eventually(() -> assertThat(copy.statusOf("status")).isEqualTo("idle"));
    copy.assertHas("file", large);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void verifyAndResyncNameWhatDiffers(boolean qtree) throws Exception {
    Place source = Place.source(a, qtree);
    byte[] original = source.write("changed", MIB);
    source.write("same", MIB);
    Place copy = source.mirrorOn(b, "-w");
    NfsException.assertFails(NfsException.EROFS, () -> copy.write("changed", 1));
    if (qtree) {
      put(b, "/vol/" + copy.volume, "beside", new byte[1]);
    }
    copy.run("break", "");
    assertThat(copy.statusOf("state")).isEqualTo("broken-off");
    copy.write("changed", MIB);
    var verdict = b.attempt("snapmirror verify %s -w".formatted(copy));
    assertThat(verdict.status()).isOne();
    assertThat(verdict.err()).contains(copy.path() + "/changed (contents differ)");
    assertThat(verdict.err()).doesNotContain("same");
    assertThat(copy.refused("resync", "")).contains("1 file (" + copy.path() + "/changed)");
    copy.run("resync", "-f -w");
    copy.assertHas("changed", original);

    copy.run("break", "");
    byte[] kept = copy.write("changed", 1000);
    source.write("lost", 1000);
    assertThat(source.refused("resync", "")).contains("1 file (" + source.path() + "/lost)");
    source.run("resync", "-f -w");
    source.assertHas("changed", kept);
    assertThat(source.run("verify", "-w")).contains("equals its source");
  }

  @Test
  void oneQtreeIsRolledBack() throws Exception {
    Place qtree = Place.source(a, true);
    Place volume = new Place(a, qtree.volume, false);
    byte[] old = qtree.write("file", MIB);
    a.cmd("snap create %s monday".formatted(volume));
    qtree.write("file", 1000);
    byte[] beside = volume.write("beside", 1000);
    qtree.run("rollback", "monday -f");
    qtree.assertHas("file", old);
    volume.assertHas("beside", beside);
    qtree.write("writable", 1);
  }

  @Test
  void sharedBlocksStaySharedAndAreNotScannedAgain() throws Exception {
    Place source = Place.source(a, false);
    put(a, source.path(), "twin", source.write("file", 8 * MIB));
    a.cmd("sis start %s -w".formatted(source.path()));
    Place copy = source.mirrorOn(b, "-w");
    assertThat(show(b, copy.toString()).get("last_transfer_bytes").getAsLong()).isLessThan(9 * MIB);
    assertThat(b.attempt("sis start " + copy.path()).refused()).contains("deduplicate the source");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMarkedFileIsLaidOutAgain(boolean qtree) throws Exception {
    Place source = Place.source(a, qtree);
    a.cmd("wip on " + source.path());
    source.write("table", 16 * MIB);
    Place copy = source.mirrorOn(b, "-w");
    try (var mount = new Mount(a, source.path());
        Mount.OpenFile file = mount.open("/table", Mount.O_RDWR)) {
      for (int i = 0; i < 300; i++) {
        file.write(RANDOM.nextInt(4096) * 4096L, new byte[] {(byte) i});
      }
      file.commit();
    }
    copy.run("update", "-w");
    eventually(
        () -> {
          JsonObject layout = b.json("file layout " + copy.path() + "/table").getAsJsonObject();
          assertThat(layout.get("extents").getAsLong()).isLessThanOrEqualTo(4);
        });
    assertThat(copy.run("verify", "-w")).contains("equals its source");
  }
}
