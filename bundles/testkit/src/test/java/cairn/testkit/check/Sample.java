package cairn.testkit.check;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Caller;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Principal;
import cairn.api.raid.RaidLevel;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import cairn.testkit.device.SimulatedScheduler;
import cairn.testkit.model.Dice;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/** A filer with one of every structure, on two data disks. */
final class Sample {
  final SimulatedHardware hardware =
      new SimulatedHardware(1, new SimulatedHardware.Settings(3, 16 << 20, 4 << 20, 3));
  final long directory;
  final long inner;
  final long big;
  final long small;
  final long tiny;
  final long crowd;
  final long streams;
  final long stream;

  private final SimulatedScheduler scheduler;
  private final Storage storage;
  private final Dice dice = new Dice(1);
  private final Handle root;

  Sample(RaidLevel level) {
    SimulatedHardware.Stack stack = hardware.boot();
    scheduler = stack.scheduler();
    storage =
        new Storage(
            stack.raid(),
            stack.logs(),
            new Environment(
                scheduler,
                stack.events(),
                new SplittableRandom(1),
                Tuning.small(),
                scheduler::await));
    try {
      storage.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    List<String> disks = List.of("d0", "d1", "d2").subList(0, 2 + level.parityDisks());
    storage.aggregates().create("aggr0", level, disks, false);
    storage.volumes().create("vol0", "aggr0", 1L << 30);
    root = storage.volumes().find("vol0").orElseThrow().root();
    storage.settings().update(root.volumeId(), _ -> Map.of("test.key", "value"));
    Handle dir = create(root, "dir", new NewFile.Directory());
    directory = dir.inode();
    inner = create(dir, "inner", new NewFile.Directory()).inode();
    big = file(dir, "big", 40 * 4096).inode();
    Handle linked = file(dir, "small", 5000);
    small = linked.inode();
    ask(new FileRequest.Link(root, FileName.of("second"), linked));
    tiny = file(dir, "ti\nny", 10).inode();
    Handle many = create(root, "crowd", new NewFile.Directory());
    crowd = many.inode();
    for (int i = 0; i < 200; i++) {
      create(many, "name" + i, new NewFile.Regular(false));
    }
    Handle attached = ask(new FileRequest.Streams(linked, true)).handle();
    streams = attached.inode();
    stream = file(attached, "fork", 5000).inode();
    protect(linked, 1);
    protect(many, Acl.MAX_ENTRIES);
  }

  /**
   * Adds a qtree, a clone of the big file, three snapshots of which only the oldest has the small
   * file's first data, a volume clone in the second slot, an aggregate snapshot, a LUN, and a
   * hidden name in a qtree that shows a snapshot.
   */
  Sample withHistory() {
    long volumeId = root.volumeId();
    storage.qtrees().create(volumeId, "q");
    Handle dir = lookup(root, "dir");
    ask(
        new FileRequest.CloneFile(
            root, FileName.of("twin"), lookup(dir, "big"), false, NewAttributes.NONE));
    storage.snapshots().create(volumeId, "old");
    ask(new FileRequest.Write(lookup(dir, "small"), 0, ByteBuffer.wrap(dice.bytes(9)), true));
    storage.snapshots().create(volumeId, "middle");
    storage.volumes().createClone("copy", "vol0", storage.snapshots().create(volumeId, "new").id());
    storage.aggregateSnapshots().create("aggr0", "frozen");
    Set<FileFlag> flags = EnumSet.allOf(FileFlag.class);
    ask(new FileRequest.SetFlags(file(root, "later", 9000), flags, Set.of()));
    var hidden =
        new FileRequest.Create(
            lookup(root, "q"), FileName.of("/hidden"), new NewFile.Directory(), NewAttributes.NONE);
    scheduler.await(storage.files().submit(Caller.MIRROR, hidden));
    storage.qtreeFence().show(volumeId, 1, 1);
    return this;
  }

  private void protect(Handle file, int entries) {
    var entry = new Acl.Entry(Acl.Type.ALLOW, 0, AccessMask.ALL, Principal.user(7));
    var acl = new Acl(0, Collections.nCopies(entries, entry));
    ask(new FileRequest.SetAttributes(file, NewAttributes.NONE.withAcl(acl), null));
  }

  private Handle lookup(Handle parent, String name) {
    return ask(new FileRequest.Lookup(parent, FileName.of(name), false)).file().handle();
  }

  Sample halt() {
    storage.close();
    return this;
  }

  /** Leaves records in the log. */
  Sample crash() {
    storage.aggregates().sync();
    file(root, "late", 100);
    hardware.cutPower();
    return this;
  }

  private Handle file(Handle parent, String name, int sizeBytes) {
    Handle file = create(parent, name, new NewFile.Regular(false));
    ask(new FileRequest.Write(file, 0, ByteBuffer.wrap(dice.bytes(sizeBytes)), true));
    return file;
  }

  private Handle create(Handle parent, String name, NewFile what) {
    return ask(new FileRequest.Create(parent, FileName.of(name), what, NewAttributes.NONE))
        .file()
        .handle();
  }

  private <R> R ask(FileRequest<R> request) {
    return scheduler.await(storage.files().submit(Caller.SYSTEM, request));
  }
}
