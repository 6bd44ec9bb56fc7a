package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What clients find after {@code kill -9}, and after a restart of the file system. */
@Timeout(1800)
class CrashIT {
  private static final String VOLUME = "/vol/vol0";
  private static final int WRITERS = 4;

  private Filer filer;

  @BeforeEach
  void boot(@TempDir Path folder) throws Exception {
    filer = Filer.boot(folder);
  }

  @AfterEach
  void kill() {
    filer.close();
  }

  @Test
  void aTreeAndALargeFileSurvive() throws Exception {
    survives(new Content("java/util", 128));
  }

  @Test
  @Tag("long")
  void thousandsOfFilesAndTwoGibSurvive() throws Exception {
    survives(new Content("", 2048));
  }

  @Test
  void killsUnderLoadLoseNothingAcknowledged() throws Exception {
    killUnderLoad(3);
  }

  @Test
  @Tag("long")
  void fiftyKillsUnderLoadLoseNothingAcknowledged() throws Exception {
    killUnderLoad(50);
  }

  @Test
  void aHandleOutlivesRenamesAndRestartsAndTheVerifierDoesNot() throws Exception {
    Set<Long> verifiers = new HashSet<>();
    byte[] file;
    try (var mount = new Mount(filer, VOLUME);
        var wire = new Wire(filer)) {
      mount.call("mkdir", "/parent");
      file = wire.create(wire.mount(VOLUME + "/parent"), "f");
      mount.call("rename", "/parent", "/renamed");
      verifiers.add(append(wire, file, 0));
    }

    filer.kill();
    filer.start();
    try (var wire = new Wire(filer)) {
      verifiers.add(append(wire, file, 1));
      for (int restart = 2; restart < 4; restart++) {
        filer.cmd("module stop fs");
        assertThat(wire.status(Wire.GETATTR, file)).isEqualTo(Wire.JUKEBOX);
        filer.cmd("module start fs");
        verifiers.add(append(wire, file, restart));
      }
    }

    filer.cmd("module stop nfs");
    filer.cmd("module start nfs");
    try (var mount = new Mount(filer, VOLUME)) {
      assertThat(mount.get("/renamed/f")).containsExactly(0, 1, 2, 3);
    }
    assertThat(verifiers).hasSize(4);
  }

  /** Returns the verifier. */
  private static long append(Wire wire, byte[] file, int number) throws Exception {
    long verifier = wire.write(file, number, new byte[] {(byte) number});
    assertThat(wire.commit(file)).isEqualTo(verifier);
    return verifier;
  }

  private void survives(Content content) throws Exception {
    try (var mount = new Mount(filer, VOLUME)) {
      content.store(mount);
    }
    filer.kill();
    filer.check().succeeded();
    filer.start();
    try (var mount = new Mount(filer, VOLUME)) {
      content.verify(mount);
    }
    filer.halt();
    filer.check().succeeded();
  }

  private void killUnderLoad(int kills) throws Exception {
    List<Writer> writers;
    try (var mount = new Mount(filer, VOLUME)) {
      writers = IntStream.range(0, WRITERS).mapToObj(number -> new Writer(mount, number)).toList();
    }
    var random = new Random(kills);
    for (int kill = 1; kill <= kills; kill++) {
      loadAndKill(writers, 20 + random.nextInt(300), kill % 2 == 0);
      filer.start();
      try (var mount = new Mount(filer, VOLUME)) {
        for (Writer writer : writers) {
          writer.verify(mount, kill == kills);
        }
      }
    }
    filer.halt();
    filer.check().succeeded();
  }

  private void loadAndKill(List<Writer> writers, int operations, boolean nearConsistencyPoint)
      throws Exception {
    int goal = writers.getFirst().acknowledged() + operations;
    List<Future<NfsException>> ends = new ArrayList<>();
    try (ExecutorService threads = Executors.newCachedThreadPool()) {
      try {
        for (Writer writer : writers) {
          var mount = new Mount(filer, VOLUME);
          ends.add(threads.submit(() -> workAndUnmount(writer, mount)));
        }
        while (writers.getFirst().acknowledged() < goal
            && ends.stream().noneMatch(Future::isDone)) {
          Thread.sleep(1);
        }
        if (nearConsistencyPoint) {
          threads.submit(() -> filer.attempt("sync"));
          Thread.sleep(100 + operations);
        }
        for (Future<NfsException> end : ends) {
          assertThat(end.isDone() ? end.get() : null).as("a failure before the kill").isNull();
        }
      } finally {
        filer.kill();
      }
    }
    for (Future<NfsException> end : ends) {
      assertThat(end.get()).isNotNull();
    }
  }

  private static NfsException workAndUnmount(Writer writer, Mount mount) {
    try (mount) {
      mount.expectKill();
      return writer.work(mount);
    }
  }
}
