package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.snapshot.Snapshot;
import cairn.mirror.destination.Destination;
import cairn.mirror.destination.Progress;
import cairn.mirror.destination.Resync;
import cairn.mirror.protocol.Address;
import cairn.mirror.protocol.Call;
import cairn.mirror.protocol.Link;
import cairn.mirror.protocol.Place;
import cairn.mirror.protocol.Request;
import cairn.mirror.qtree.QtreeDestination;
import cairn.mirror.qtree.QtreeSource;
import cairn.mirror.source.Pace;
import cairn.mirror.source.Source;
import cairn.mirror.state.Policy;
import cairn.mirror.state.Relationship;
import cairn.mirror.state.Slot;
import cairn.mirror.state.Trees;
import cairn.mirror.stream.Frame;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;

/** Two simulated filers with a mirror between them, over a link that can be cut. */
final class MirroredPair {
  private static final String PEER = "other";
  private static final Pace PACE = new Pace(32 << 10, Duration.ofSeconds(8));

  /** What is mirrored. */
  enum Mode {
    VOLUME,
    QTREE
  }

  /** One filer, with the two halves of its mirror bundle. */
  final class End {
    final SimulatedFiler filer;
    final Place place;

    private End(SimulatedFiler filer, String qtree) {
      this.filer = filer;
      place = new Place("vol0", mode == Mode.QTREE ? qtree : "");
    }

    Source source() {
      var qtrees = new QtreeSource(filer.host, filer.storage.diff(), frameBytes);
      return new Source(filer.host, filer.storage.sender(), qtrees, PACE);
    }

    Destination destination() {
      var qtrees = new QtreeDestination(filer.host, filer.storage.diff());
      return new Destination(
          filer.host, filer.storage.receiver(), filer.storage.qtreeFence(), qtrees);
    }

    Slot slot() {
      return destination().require(place);
    }

    Handle top() {
      return mode == Mode.VOLUME
          ? filer.root()
          : new Trees(filer.host).qtree(filer.volumeId(), place.qtree()).orElseThrow().root();
    }

    Handle find(String name) {
      return filer.ask(new FileRequest.Lookup(top(), FileName.of(name), false)).file().handle();
    }

    Tree tree() {
      return Tree.of(filer, top());
    }

    Tree tree(UUID snapshot) {
      return Tree.of(filer, top(), snapshot(snapshot).id());
    }

    List<Snapshot> snapshots() {
      return filer.storage.snapshots().list(filer.volumeId());
    }

    Snapshot snapshot(UUID uuid) {
      return snapshots().stream().filter(one -> one.uuid().equals(uuid)).findAny().orElseThrow();
    }
  }

  final Mode mode;
  End from;
  End to;

  /** The most data in a frame of the qtree engine. */
  int frameBytes = Frame.MAX_DATA_BYTES;

  /** Hears each request before the source does. */
  Consumer<Request> onRequest = _ -> {};

  /** Runs before each read from the link. */
  Runnable onRead = () -> {};

  private long sentBytes;
  private long cutAtBytes = Long.MAX_VALUE;

  MirroredPair(Mode mode) {
    this(mode, new SimulatedFiler(1), new SimulatedFiler(2));
  }

  /** The relationship exists, and has copied nothing. */
  MirroredPair(Mode mode, SimulatedFiler source, SimulatedFiler destination) {
    this.mode = mode;
    from = new End(source, "original");
    to = new End(destination, "copy");
    if (mode == Mode.QTREE) {
      source.newQtree(from.place.qtree());
      // So that the two qtrees differ in id and in inode numbers.
      destination.newQtree("neighbour");
    }
    to.destination().create(to.place, PEER, Address.named(from.place), Policy.NONE);
  }

  /** The link breaks once, after so many more bytes. */
  void cutLinkAfter(long bytes) {
    cutAtBytes = sentBytes + bytes;
  }

  void mendLink() {
    cutAtBytes = Long.MAX_VALUE;
  }

  /** Asks for an update, makes it, and returns the bytes that came over the link. */
  long update() throws IOException {
    to.destination().request(to.slot());
    return resume();
  }

  /** Does what is owed, and returns the bytes that came over the link. */
  long resume() throws IOException {
    return resume(link());
  }

  long resume(Link link) throws IOException {
    long beforeBytes = sentBytes;
    to.destination().resume(to.slot(), link.upstream(), new Progress());
    return sentBytes - beforeBytes;
  }

  void breakOff() {
    to.destination().breakOff(to.slot());
  }

  /** The two ends change roles; a resync must follow. */
  void turnRound() {
    End source = from;
    from = to;
    to = source;
  }

  Resync planResync() throws IOException {
    return to.destination()
        .planResync(to.place, PEER, Address.named(from.place), link().upstream());
  }

  /** Commits to a resync, which {@link #resume} carries out. */
  void resync() throws IOException {
    Slot slot = to.destination().resync(planResync());
    to.source().releaseReversed(slot.volumeId(), slot.get().ends().qtree(), PEER, from.place);
  }

  /** The source's snapshot that is on its way. */
  UUID inFlight() {
    return Objects.requireNonNull(to.slot().get().work().flight()).plan().snapshot();
  }

  /** The source's snapshot that the destination shows. */
  UUID shown() {
    return Objects.requireNonNull(to.slot().get().copy()).snapshot();
  }

  void assertUpToDate() {
    assertThat(to.slot().get().state()).isEqualTo(Relationship.State.SNAPMIRRORED);
    assertThat(to.slot().get().work().needsSource()).isFalse();
    assertThat(to.tree().files()).isEqualTo(from.tree().files());
  }

  /** A new connection. A source that loses its power falls silent. */
  Link link() {
    Link source = from.source().link(PEER);
    return call -> new Wire(ask(source, call));
  }

  private InputStream ask(Link source, Call call) throws IOException {
    try {
      onRequest.accept(call.request());
      return source.ask(call);
    } catch (SimulatedFiler.PowerOff off) {
      throw new IOException("the source has no power", off);
    }
  }

  private final class Wire extends FilterInputStream {
    Wire(InputStream answer) {
      super(answer);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      onRead.run();
      if (sentBytes == cutAtBytes) {
        mendLink();
        throw new IOException("the link is cut");
      }
      try {
        int bytes = in.read(into, offset, (int) Math.min(length, cutAtBytes - sentBytes));
        sentBytes += Math.max(0, bytes);
        return from.filer.hardware.hasPower() ? bytes : -1;
      } catch (SimulatedFiler.PowerOff | RuntimeException failure) {
        if (from.filer.hardware.hasPower()) {
          throw failure;
        }
        return -1;
      }
    }

    @Override
    public void close() throws IOException {
      try {
        in.close();
      } catch (SimulatedFiler.PowerOff off) {
        throw new IOException("the source has no power", off);
      }
    }
  }
}
