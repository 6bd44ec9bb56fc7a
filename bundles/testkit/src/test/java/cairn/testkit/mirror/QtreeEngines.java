package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Handle;
import cairn.api.storage.Qtrees.Qtree;
import cairn.mirror.engine.DestinationEngine.Incoming;
import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.engine.SourceEngine.Outgoing;
import cairn.mirror.engine.SourceEngine.Sending;
import cairn.mirror.qtree.QtreeDestination;
import cairn.mirror.qtree.QtreeSource;
import cairn.mirror.stream.Frame;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** The two engines of a qtree mirror with nothing around them: no link, no holds and no fence. */
final class QtreeEngines {
  /** One qtree, with the snapshot that the other has too. */
  static final class End {
    final SimulatedFiler filer;
    final Qtree qtree;
    long commonId;

    End(SimulatedFiler filer) {
      this.filer = filer;
      qtree = filer.newQtree("q");
    }

    Handle top() {
      return qtree.root();
    }

    Tree tree() {
      return Tree.of(filer, top());
    }
  }

  End from;
  End to;
  int frameBytes = Frame.MAX_DATA_BYTES;
  int mapPages = 64;

  private boolean remap = true;
  private long snapshotId;

  QtreeEngines(SimulatedFiler source, SimulatedFiler destination) {
    from = new End(source);
    to = new End(destination);
    to.commonId = destination.snapshot().id();
  }

  QtreeEngines() {
    this(new SimulatedFiler(1), new SimulatedFiler(2));
  }

  /** Takes the snapshot that the next transfer sends. */
  void begin() {
    snapshotId = from.filer.snapshot().id();
  }

  Sending send(byte[] position) {
    var transfer =
        new Outgoing(
            from.filer.volumeId(), from.qtree.id(), snapshotId, from.commonId, List.of(), remap);
    return new QtreeSource(from.filer.host, from.filer.storage.diff(), frameBytes)
        .open(transfer, position);
  }

  Receiving receive(byte[] state) {
    var transfer =
        new Incoming(
            to.filer.volumeId(), to.qtree.id(), new UUID(1, snapshotId), to.commonId, remap);
    return destination().open(transfer, state);
  }

  /** The whole stream of a new snapshot. */
  List<Frame> frames() throws IOException {
    begin();
    List<Frame> frames = new ArrayList<>();
    try (Sending out = send(new byte[0])) {
      boolean more = true;
      while (more) {
        more = out.step((type, info, data) -> frames.add(new Frame(type, copy(info), copy(data))));
      }
    }
    return frames;
  }

  void apply(List<Frame> frames) throws IOException {
    try (Receiving in = receive(new byte[0])) {
      for (Frame frame : frames) {
        in.accept(frame);
      }
      in.finish();
    }
  }

  /** Checks that the snapshot has arrived, and makes it the base. */
  void end() {
    assertThat(to.tree().files())
        .containsExactlyEntriesOf(Tree.of(from.filer, from.top(), snapshotId).files());
    from.commonId = snapshotId;
    to.commonId = to.filer.snapshot().id();
    remap = false;
  }

  /** Makes a whole transfer, and returns its bytes with their headers. */
  long update() throws IOException {
    List<Frame> frames = frames();
    apply(frames);
    end();
    return frames.stream().mapToLong(frame -> Frame.HEADER_BYTES + frame.data().remaining()).sum();
  }

  void rollBack() {
    destination().rollBack(to.filer.volumeId(), to.qtree.id(), to.commonId);
  }

  /** The ends change places, and the new destination gives up what it did since the base. */
  void reverse() {
    End former = from;
    from = to;
    to = former;
    remap = true;
    rollBack();
  }

  private QtreeDestination destination() {
    return new QtreeDestination(to.filer.host, to.filer.storage.diff(), mapPages);
  }

  private static ByteBuffer copy(ByteBuffer bytes) {
    return ByteBuffer.allocate(bytes.remaining()).put(bytes.duplicate()).flip();
  }
}
