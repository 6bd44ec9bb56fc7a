package cairn.mirror.qtree;

import static cairn.mirror.qtree.Records.require;

import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.mirror.engine.DestinationEngine;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One attempt at receiving: it keeps the sections in their order, and hands each to its stage. */
final class Reception implements DestinationEngine.Receiving {
  private static final int STATE_BYTES = Integer.BYTES + Long.BYTES;

  private final Site site;
  private final Handle mapFile;
  private final InodeMap map;
  private final DirectoryStage directories;
  private final FileStage files;
  private final long verifier;
  private final boolean turnedBack;
  private MapHead head;
  private @Nullable Section reached;

  /** The state is one of {@link #checkpoint}, or empty for the start. */
  Reception(Handle mapFile, FileStage files, UUID snapshot, byte[] state) {
    site = files.site();
    this.mapFile = mapFile;
    map = files.map();
    verifier = verifier();
    directories = new DirectoryStage(site, map);
    this.files = files;
    if (state.length == 0) {
      head = new MapHead(snapshot, 0, false, false);
      head.write(site, mapFile);
      turnedBack = false;
    } else {
      ByteBuffer from = ByteBuffer.wrap(state);
      reached = Section.of(from.getInt());
      head = MapHead.read(site, mapFile);
      turnedBack = !head.snapshot().equals(snapshot) || head.checkpoints() < from.getLong();
    }
  }

  @Override
  public void accept(Frame frame) throws BadStreamException {
    Section section = Section.of(frame.type());
    if (section == null) {
      return;
    }
    requireNothingLost();
    require(mayFollow(section), "has its sections out of order");
    try {
      apply(section, frame.data().duplicate());
    } catch (BufferUnderflowException e) {
      throw new BadStreamException("the stream has a record that is cut short", e);
    } catch (FileException refusal) {
      switch (refusal.error()) {
        case NO_SPACE, QUOTA_EXCEEDED, TRY_AGAIN, IO, READ_ONLY -> throw refusal;
        default ->
            throw new BadStreamException(
                "the stream does not fit the qtree: " + refusal.getMessage(), refusal);
      }
    }
    reached = section;
  }

  @Override
  public byte[] checkpoint() throws BadStreamException {
    requireNothingLost();
    store(new MapHead(head.snapshot(), head.checkpoints() + 1, head.changing(), false));
    byte[] state = new byte[STATE_BYTES];
    ByteBuffer.wrap(state)
        .putInt(reached == null ? 0 : reached.frameType())
        .putLong(head.checkpoints());
    return state;
  }

  @Override
  public void finish() throws BadStreamException {
    require(reached == Section.END_OF_PART_TWO, "ends before its last section");
    requireNothingLost();
    store(new MapHead(head.snapshot(), head.checkpoints(), true, true));
    site.call(new FileRequest.Commit(mapFile));
    requireNothingLost();
  }

  @Override
  public void close() {
    // Every request has been waited for.
  }

  private void apply(Section section, ByteBuffer records) throws BadStreamException {
    if (Section.BASE_NAMES.isBefore(section) && !head.changing()) {
      store(new MapHead(head.snapshot(), head.checkpoints(), true, false));
    }
    switch (section) {
      case TOP -> map.put(Records.id(records), site.top());
      case BASE_NAMES -> {
        if (!head.changing()) {
          directories.learn(Compression.inflate(records));
        }
      }
      case DELETIONS -> directories.delete(records);
      case REMOVED_NAMES -> directories.remove(records);
      case ADDED_NAMES -> directories.add(records);
      case ACLS -> files.applyAcls(records);
      case NAMED_STREAMS -> files.applyStreams(records);
      case END_OF_PART_ONE -> {
        map.flush();
        directories.end();
      }
      case FILES, END_OF_PART_TWO -> files.apply(records);
    }
  }

  /** No section goes back, and no landmark is left out or comes twice. */
  private boolean mayFollow(Section section) {
    if (reached == null) {
      return section == Section.TOP;
    }
    boolean partTwo = Section.END_OF_PART_ONE.isBefore(section);
    return section == reached
        ? !section.isLandmark()
        : reached.isBefore(section) && !(partTwo && reached.isBefore(Section.END_OF_PART_ONE));
  }

  private void store(MapHead newHead) {
    map.flush();
    newHead.write(site, mapFile);
    head = newHead;
  }

  private void requireNothingLost() throws BadStreamException {
    if (turnedBack) {
      throw new BadStreamException("the destination volume was restored during the transfer");
    }
    if (verifier() != verifier) {
      throw new BadStreamException("the destination's aggregate was restarted during the transfer");
    }
  }

  private long verifier() {
    return site.call(new FileRequest.Write(mapFile, 0, Frame.nothing(), false)).verifier();
  }
}
