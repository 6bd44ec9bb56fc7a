package cairn.mirror.qtree;

import cairn.api.fs.Attributes;
import cairn.api.fs.Handle;
import cairn.api.mirror.SnapshotDiff;
import cairn.api.mirror.SnapshotDiff.Entry;
import cairn.api.mirror.SnapshotDiff.Piece;
import cairn.api.mirror.SnapshotDiff.Range;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The records of one frame while they are laid out. Any number of files share it. */
final class Parcel {
  /** More than the largest record but for data and ACLs, with the one that says whose it is. */
  static final int SPARE_BYTES = 8192;

  /** More than the records around one block of data take. */
  private static final int BYTES_PER_BLOCK = SnapshotDiff.BLOCK_BYTES + 24;

  /** A frame of names is applied in a fraction of a second, so checkpoints stay close together. */
  private static final int MAX_NAMES_BYTES = 256 << 10;

  /** However small frames are meant to be, one of ACLs may need this much. */
  static final int MIN_BUFFER_BYTES = MAX_NAMES_BYTES + AclRecords.MAX_BYTES + SPARE_BYTES;

  /** The bound on the work of one frame whose changes turn out to be few. */
  private static final int MAX_LOOKS = 64;

  private final Section section;
  private final ByteBuffer records;
  private final int fullBytes;
  private final List<Piece> gaps = new ArrayList<>();
  private @Nullable Handle subject;
  private byte subjectTag;
  private int looks;

  Parcel(Section section, ByteBuffer buffer, int frameBytes) {
    this.section = section;
    records = buffer.clear();
    int roomBytes = frameBytes - SPARE_BYTES;
    fullBytes = section.hasData() ? roomBytes : Math.min(roomBytes, MAX_NAMES_BYTES);
  }

  Section section() {
    return section;
  }

  /** Where the next field goes. */
  ByteBuffer records() {
    return records;
  }

  /** The file data that a worker has to read. */
  List<Piece> gaps() {
    return gaps;
  }

  /** Until it is, there is room for any one record, or for {@link #roomBlocks} and attributes. */
  boolean isFull() {
    return records.position() >= fullBytes || looks >= MAX_LOOKS;
  }

  int roomBlocks() {
    return Math.max(1, (fullBytes - records.position()) / BYTES_PER_BLOCK);
  }

  /** Hears of a look at the snapshots that may have added nothing. */
  void countLook() {
    looks++;
  }

  void putEntry(Handle directory, Entry entry) {
    putEntry(Records.DIRECTORY_TAG, directory, entry);
  }

  /** The tag says what the entry is to its parent: a name in a directory, or a named stream. */
  void putEntry(byte parentTag, Handle parent, Entry entry) {
    turnTo(parentTag, parent);
    records.put(Records.tag(entry.type()));
    Records.putId(records, entry.file());
    Records.putText(records, entry.name().bytes());
  }

  /** Says whose ranges follow. */
  void putStream(Handle owner, Entry stream) {
    if (!stream.file().equals(subject)) {
      Records.putId(records.put(Records.FILE_TAG), owner);
      Records.putText(records, stream.name().bytes());
      subject = stream.file();
      subjectTag = Records.FILE_TAG;
    }
  }

  void putRange(Handle file, Range range) {
    turnTo(Records.FILE_TAG, file);
    records.put(range.hole() ? Records.HOLE_TAG : Records.DATA_TAG);
    records.putLong(range.offsetBytes()).putLong(range.lengthBytes());
    if (!range.hole()) {
      int length = Math.toIntExact(range.lengthBytes());
      gaps.add(new Piece(file, range.offsetBytes(), records.slice(records.position(), length)));
      records.position(records.position() + length);
    }
  }

  void putAttributes(Attributes file) {
    turnTo(Records.FILE_TAG, file.handle());
    Records.putAttributes(records.put(Records.ATTRIBUTES_TAG), file);
  }

  private void turnTo(byte tag, Handle file) {
    if (tag != subjectTag || !file.equals(subject)) {
      Records.putId(records.put(tag), file);
      subject = file;
      subjectTag = tag;
    }
  }
}
