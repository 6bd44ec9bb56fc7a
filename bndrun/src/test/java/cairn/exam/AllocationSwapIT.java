package cairn.exam;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import cairn.api.fs.Caller;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.layout.FileLayouts;
import cairn.api.layout.Outcome;
import cairn.api.snapshot.SnapshotStore;
import cairn.api.storage.Aggregates;
import cairn.api.storage.Volumes;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import javax.inject.Inject;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.ops4j.pax.exam.Configuration;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.junit.PaxExam;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;

/** Both write-allocation policies come and go while a marked file is overwritten. */
@RunWith(PaxExam.class)
public class AllocationSwapIT {
  private static final int FILE_BYTES = FileService.MAX_TRANSFER_BYTES;

  @Inject BundleContext context;

  private final List<WeakReference<ClassLoader>> retired = new ArrayList<>();
  private final Semaphore rounds = new Semaphore(0);
  private volatile boolean done;
  private Inside filer;
  private FileLayouts layouts;
  private Handle file;
  private CompletableFuture<Void> writer;

  @Configuration
  public Option[] configuration() throws IOException {
    return ShippedFiler.options();
  }

  @Test
  public void noWriteFailsNoByteIsWrongAndNoClassLoaderStays() throws Exception {
    startWriter();
    Bundle wip = filer.module("wip");
    expect("wip ACTIVE");
    Bundle auto = context.installBundle(autoLocation());
    auto.start();
    expect("wip-auto ACTIVE", "wip STANDBY");
    retire(auto).update();
    expect("wip-auto ACTIVE", "wip STANDBY");
    wip.stop();
    expect("wip-auto ACTIVE");
    wip.start();
    auto.stop();
    expect("wip ACTIVE");
    retire(wip).update();
    expect("wip ACTIVE");
    auto.start();
    retire(wip).uninstall();
    expect("wip-auto ACTIVE");
    retire(auto).uninstall();
    expect();
    context.installBundle(wip.getLocation()).start();
    expect("wip ACTIVE");

    awaitCollection();
    done = true;
    writer.get(1, MINUTES);
  }

  private void startWriter() throws Exception {
    filer = new Inside(context);
    layouts = filer.service(FileLayouts.class);
    FileService files = filer.service(FileService.class);
    Aggregates aggregates = filer.service(Aggregates.class);
    SnapshotStore snapshots = filer.service(SnapshotStore.class);
    Handle root = filer.service(Volumes.class).find("vol0").orElseThrow().root();
    ask(files, new FileRequest.SetFlags(root, Set.of(FileFlag.WRITE_IN_PLACE), Set.of()));
    var create =
        new FileRequest.Create(
            root, FileName.of("table"), new NewFile.Regular(false), NewAttributes.NONE);
    file = ask(files, create).file().handle();
    writer = CompletableFuture.runAsync(() -> write(files, aggregates, snapshots));
  }

  /** Each round takes a snapshot, overwrites, takes a consistency point, and reads both back. */
  private void write(FileService files, Aggregates aggregates, SnapshotStore snapshots) {
    var random = new Random(1);
    byte[] contents = new byte[FILE_BYTES];
    random.nextBytes(contents);
    ask(files, new FileRequest.Write(file, 0, ByteBuffer.wrap(contents), true));
    while (!done) {
      byte[] old = contents.clone();
      long id = snapshots.create(file.volumeId(), "old").id();
      for (int write = 0; write < 20; write++) {
        byte[] piece = new byte[1 + random.nextInt(9000)];
        random.nextBytes(piece);
        int offset = random.nextInt(FILE_BYTES - piece.length);
        System.arraycopy(piece, 0, contents, offset, piece.length);
        ask(files, new FileRequest.Write(file, offset, ByteBuffer.wrap(piece), write % 2 == 0));
      }
      aggregates.sync();
      assertArrayEquals(contents, read(files, file));
      assertArrayEquals(
          old, read(files, new Handle(file.volumeId(), id, file.inode(), file.generation())));
      snapshots.delete(file.volumeId(), Set.of(id));
      rounds.release();
    }
  }

  /** Waits for these policies, and sees that the writes that follow are placed accordingly. */
  private void expect(String... policies) throws Exception {
    long deadline = System.nanoTime() + MINUTES.toNanos(2);
    while (!filer.policies("allocation").equals(List.of(policies))
        && System.nanoTime() < deadline) {
      awaitRound();
    }
    awaitRound();
    Map<Outcome, Long> before = layouts.outcomes(file);
    awaitRound();
    Map<Outcome, Long> after = layouts.outcomes(file);
    assertEquals(List.of(policies), filer.policies("allocation"));
    Outcome wanted = policies.length == 0 ? Outcome.NO_POLICY : Outcome.DISPLACED;
    Outcome unwanted = policies.length == 0 ? Outcome.DISPLACED : Outcome.NO_POLICY;
    assertTrue(wanted.name(), after.get(wanted) > before.get(wanted));
    assertEquals(unwanted.name(), before.get(unwanted), after.get(unwanted));
  }

  /** Waits for the end of a round that has not begun yet. */
  private void awaitRound() throws Exception {
    rounds.drainPermits();
    if (!rounds.tryAcquire(2, 1, MINUTES)) {
      writer.get(1, MINUTES);
    }
  }

  private Bundle retire(Bundle bundle) {
    retired.add(new WeakReference<>(bundle.adapt(BundleWiring.class).getClassLoader()));
    return bundle;
  }

  private void awaitCollection() throws Exception {
    context.getBundle(0).adapt(FrameworkWiring.class).refreshBundles(null);
    long deadline = System.nanoTime() + MINUTES.toNanos(1);
    while (anyIsAlive() && System.nanoTime() < deadline) {
      System.gc();
      Thread.sleep(500);
    }
    assertEquals(4, retired.size());
    assertFalse("an old class loader is alive", anyIsAlive());
  }

  private boolean anyIsAlive() {
    return retired.stream().anyMatch(loader -> !loader.refersTo(null));
  }

  private static String autoLocation() throws IOException {
    try (Stream<Path> built = Files.list(Path.of("../bundles/wip-auto/target"))) {
      Path jar = built.filter(path -> path.toString().endsWith(".jar")).findFirst().orElseThrow();
      return jar.toRealPath().toUri().toString();
    }
  }

  private static byte[] read(FileService files, Handle handle) {
    byte[] bytes = new byte[FILE_BYTES];
    ask(files, new FileRequest.Read(handle, 0, ByteBuffer.wrap(bytes)));
    return bytes;
  }

  private static <R> R ask(FileService files, FileRequest<R> request) {
    return files.submit(Caller.SYSTEM, request).join();
  }
}
