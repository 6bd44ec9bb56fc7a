package cairn.appliance.mirror;

import static cairn.appliance.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.nfs.Mount;
import cairn.appliance.nfs.NfsException;
import com.google.gson.JsonElement;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A volume and a qtree are updated while the link is cut and each side is killed in turn. Nobody
 * tells the mirror to go on, and an NFS client reads the destination throughout.
 */
class MirrorBreaksIT {
  private static final long MIB = 1 << 20;
  private static final long MOST_SENT_AGAIN_BYTES = 64 * MIB;
  private static final long CACHE_BYTES = 512 * MIB;

  /** Enough for a transfer to say where it resumes, and to bring a frame. */
  private static final long PROBE_BYTES = 3 * MIB;

  private static final Duration PATIENCE = Duration.ofMinutes(30);
  private static final String TOP = "/vol/data/q";
  private static final String EDITION = "/edition";

  private enum Break {
    LINK,
    SOURCE,
    DESTINATION
  }

  @TempDir private Path folder;
  private Filer source;
  private Filer destination;
  private Map<String, String> before;
  private Map<String, String> after;
  private List<String> paths;

  /** Each break comes after more than it may cost. The two mirrors share the reboots. */
  @Test
  @Tag("long")
  void aFewFiles() throws Exception {
    run(96 * MIB, 4 * MIB, List.of(0.70, 0.76, 0.82), true);
  }

  @Test
  @Tag("long")
  void fiveGibibytes() throws Exception {
    run(5120 * MIB, 128 * MIB, List.of(0.25, 0.5, 0.75), false);
  }

  private void run(long bytes, long largestFileBytes, List<Double> breaksAt, boolean together)
      throws Exception {
    try (var filers = new TwoFilers(folder);
        var volumeLink = new Relay(filers.source.port(TwoFilers.MIRROR_PORT));
        var qtreeLink = new Relay(filers.source.port(TwoFilers.MIRROR_PORT))) {
      source = filers.source;
      destination = filers.destination;
      if (bytes > CACHE_BYTES) {
        shrinkCaches();
      }
      TwoFilers.createVolume(source, "data", "20g");
      source.cmd("qtree create " + TOP);
      TwoFilers.createVolume(destination, "copy", "20g");
      TwoFilers.createVolume(destination, "qtrees", "20g");
      var volume = new Mirror("copy", "/vol/copy/q", volumeLink);
      var qtree = new Mirror("/vol/qtrees/q", "/vol/qtrees/q", qtreeLink);
      var files = new RealFiles(largestFileBytes);
      long addedBytes;
      try (var mount = new Mount(source, TOP)) {
        files.add(mount, 8 * MIB);
        files.put(mount, EDITION, "first".getBytes(UTF_8));
        before = Map.copyOf(files.fingerprints);
        qtree.initialize("qtree", TOP);
        volume.initialize("volume", "data");
        // The reader tells the editions apart by this file, so its handle must outlast the switch.
        files.change(mount, EDITION);
        addedBytes = files.add(mount, bytes);
        files.put(mount, EDITION, "second".getBytes(UTF_8));
        after = files.fingerprints;
      }
      paths = Stream.concat(before.keySet().stream(), after.keySet().stream()).sorted().toList();
      System.out.printf("%d files, %d MiB of them new%n", after.size(), addedBytes / MIB);
      for (List<Mirror> mirrors :
          together ? List.of(List.of(volume, qtree)) : List.of(List.of(volume), List.of(qtree))) {
        update(mirrors, addedBytes, breaksAt);
      }
      filers.haltAndCheck();
    }
  }

  /** The two share a machine, and most of the files should come from disk. */
  private void shrinkCaches() throws Exception {
    for (Filer filer : List.of(source, destination)) {
      filer.cmd("options fs.cache_size " + CACHE_BYTES / MIB + "m");
      filer.halt();
      filer.start();
    }
  }

  private void update(List<Mirror> mirrors, long bytes, List<Double> breaksAt) throws Exception {
    for (Mirror mirror : mirrors) {
      mirror.start();
    }
    for (Break kind : Break.values()) {
      long atBytes = (long) (breaksAt.get(kind.ordinal()) * bytes);
      mirrors.forEach(mirror -> mirror.allowUpTo(atBytes + bytes / 16));
      readUntil(mirrors, () -> mirrors.stream().allMatch(one -> one.positionBytes() >= atBytes));
      Filer victim = kind == Break.SOURCE ? source : destination;
      if (kind != Break.LINK) {
        victim.kill();
      }
      for (Mirror mirror : mirrors) {
        mirror.cut();
      }
      if (kind != Break.LINK) {
        victim.start();
      }
      readUntil(mirrors, () -> mirrors.stream().allMatch(Mirror::hasResumed));
      for (Mirror mirror : mirrors) {
        mirror.measure(kind);
        assertThat(mirror.switched).as("the new edition shows before it is whole").isFalse();
      }
    }
    mirrors.forEach(mirror -> mirror.link.stallAt(Long.MAX_VALUE));
    readUntil(mirrors, () -> mirrors.stream().allMatch(mirror -> mirror.switched));
    for (Mirror mirror : mirrors) {
      mirror.finish(bytes);
    }
  }

  private void readUntil(List<Mirror> mirrors, BooleanSupplier done) throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    do {
      assertThat(Instant.now()).as("the transfer moves on").isBefore(deadline);
      mirrors.forEach(Mirror::look);
      Thread.sleep(50);
    } while (!done.getAsBoolean());
  }

  /** The names in the top directory of an edition. */
  private static List<String> topNames(Map<String, String> edition) {
    return edition.keySet().stream().map(path -> path.split("/", 3)[1]).distinct().toList();
  }

  private final class Mirror {
    final Relay link;
    boolean switched;

    private final String name;
    private final String top;
    private final Random random = new Random(1);
    private final List<String> costs = new ArrayList<>();

    /** What has crossed the link and is no part of the update, or was lost in a break. */
    private long spentBytes;

    private long baselineBytes;
    private long probedAtBytes;
    private int looks;

    Mirror(String name, String top, Relay link) {
      this.name = name;
      this.top = top;
      this.link = link;
    }

    void initialize(String peer, String from) throws Exception {
      TwoFilers.peer(source, destination, peer, link.port());
      destination.cmd("snapmirror initialize -S %s:%s %s -w".formatted(peer, from, name));
      baselineBytes = link.sentBytes();
      spentBytes = baselineBytes;
    }

    /** Waits until the source has taken its snapshot, so that the other mirror's is newer. */
    void start() throws Exception {
      probe();
      destination.cmd("snapmirror update " + name);
      eventually(() -> assertThat(hasResumed()).isTrue());
    }

    long positionBytes() {
      return link.sentBytes() - spentBytes;
    }

    void allowUpTo(long positionBytes) {
      link.stallAt(spentBytes + positionBytes);
    }

    void cut() throws Exception {
      link.stallAt(0);
      link.cut();
      probe();
    }

    boolean hasResumed() {
      return link.sentBytes() >= probedAtBytes;
    }

    /** The link has carried more than the destination has: that much is sent again. */
    void measure(Break kind) throws Exception {
      long[] lostBytes = new long[1];
      eventually(
          () -> {
            JsonElement doneBytes = TwoFilers.show(destination, name).get("done_bytes");
            assertThat(doneBytes.isJsonNull()).isFalse();
            lostBytes[0] = positionBytes() - doneBytes.getAsLong();
            assertThat(lostBytes[0]).as("lost to %s", kind).isLessThan(MOST_SENT_AGAIN_BYTES);
          });
      spentBytes += lostBytes[0];
      costs.add("%s %.1f MiB".formatted(kind, (double) lostBytes[0] / MIB));
    }

    /** Unless the switch comes in between, all that one look sees is of one edition. */
    void look() {
      try (var mount = new Mount(destination, top)) {
        String edition = RealFiles.fingerprint(mount, EDITION);
        Map<String, String> seen = new HashMap<>();
        List<String> names;
        try {
          names = mount.list("/");
          for (int i = 0; i < 3; i++) {
            // One of them is among the few that were there before.
            List<String> among = i == 0 ? List.copyOf(before.keySet()) : paths;
            String path = among.get(random.nextInt(among.size()));
            seen.put(path, RealFiles.fingerprint(mount, path));
          }
        } catch (NfsException | AssertionError failure) {
          if (edition.equals(RealFiles.fingerprint(mount, EDITION))) {
            throw failure;
          }
          return;
        }
        if (edition.equals(RealFiles.fingerprint(mount, EDITION))) {
          switched |= edition.equals(after.get(EDITION));
          seen.put(EDITION, edition);
          Map<String, String> expected = switched ? after : before;
          assertThat(names).containsExactlyInAnyOrderElementsOf(topNames(expected));
          seen.forEach(
              (path, found) ->
                  assertThat(found)
                      .as(path)
                      .isEqualTo(expected.getOrDefault(path, RealFiles.ABSENT)));
          looks++;
        }
      }
    }

    void finish(long bytes) throws Exception {
      eventually(
          () ->
              assertThat(TwoFilers.status(destination, name).get("status").getAsString())
                  .isEqualTo("idle"));
      long sentBytes = link.sentBytes() - baselineBytes;
      System.out.printf(
          "%s: %d MiB crossed the link; sent again: %s; %d looks%n",
          name, sentBytes / MIB, costs, looks);
      assertThat(positionBytes())
          .as("what crossed the link, less the costs that the destination has owned up to")
          .isLessThan(bytes + bytes / 20 + PROBE_BYTES);
      try (var mount = new Mount(destination, top)) {
        for (String path : paths) {
          assertThat(RealFiles.fingerprint(mount, path))
              .as(path)
              .isEqualTo(after.getOrDefault(path, RealFiles.ABSENT));
        }
      }
    }

    private void probe() {
      probedAtBytes = link.sentBytes() + PROBE_BYTES;
      link.stallAt(probedAtBytes);
    }
  }
}
