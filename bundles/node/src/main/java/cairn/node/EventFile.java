package cairn.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.node.Events.Severity;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;

/**
 * A ring of events on the host. The whole file is written when it is made, so that a full host file
 * system can still be reported in it. An event's slot is its sequence modulo {@link #SLOTS}; a slot
 * that a crash has torn fails its checksum and is skipped.
 *
 * <pre>
 * 0        4       8          16       24         25            26               28
 * | CRC-32C | count | sequence | millis | severity | code length | message length | code, message
 * </pre>
 *
 * <p>One thread at a time may read or write; any may {@link #flush}. It uses no channel, which an
 * interrupt in a reporting thread would close.
 */
final class EventFile implements AutoCloseable {
  static final int SLOTS = 2048;
  static final int SLOT_BYTES = 1024;
  static final int MAX_CODE_BYTES = 64;
  static final int MAX_MESSAGE_BYTES = 928;

  private final RandomAccessFile file;

  EventFile(Path path) throws IOException {
    Files.createDirectories(path.resolveSibling(".").normalize());
    file = new RandomAccessFile(path.toFile(), "rw");
    try {
      long missingBytes = (long) SLOTS * SLOT_BYTES - file.length();
      if (missingBytes > 0) {
        file.seek(file.length());
        file.write(new byte[(int) missingBytes]);
      }
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** The intact events, oldest first. */
  List<Event> read() throws IOException {
    byte[] ring = new byte[SLOTS * SLOT_BYTES];
    file.seek(0);
    file.readFully(ring);
    List<Event> events = new ArrayList<>();
    for (int slot = 0; slot < SLOTS; slot++) {
      decode(ByteBuffer.wrap(ring).slice(slot * SLOT_BYTES, SLOT_BYTES)).ifPresent(events::add);
    }
    events.sort(Comparator.comparingLong(Event::sequence));
    return events;
  }

  void write(Event event) throws IOException {
    byte[] code = event.code().getBytes(UTF_8);
    byte[] message = event.message().getBytes(UTF_8);
    ByteBuffer slot = ByteBuffer.allocate(SLOT_BYTES).position(Integer.BYTES);
    slot.putInt(event.count()).putLong(event.sequence()).putLong(event.time().toEpochMilli());
    slot.put((byte) event.severity().ordinal()).put((byte) code.length);
    slot.putShort((short) message.length).put(code).put(message);
    slot.putInt(0, checksum(slot));
    file.seek(event.sequence() % SLOTS * SLOT_BYTES);
    file.write(slot.array());
  }

  void flush() throws IOException {
    file.getFD().sync();
  }

  @Override
  public void close() throws IOException {
    try (file) {
      flush();
    }
  }

  private static Optional<Event> decode(ByteBuffer slot) {
    if (slot.getInt() != checksum(slot)) {
      return Optional.empty();
    }
    int count = slot.getInt();
    long sequence = slot.getLong();
    Instant time = Instant.ofEpochMilli(slot.getLong());
    Severity severity = Severity.values()[slot.get()];
    byte[] code = new byte[slot.get()];
    byte[] message = new byte[slot.getShort()];
    slot.get(code).get(message);
    return Optional.of(
        new Event(
            sequence, time, severity, new String(code, UTF_8), new String(message, UTF_8), count));
  }

  private static int checksum(ByteBuffer slot) {
    var crc = new CRC32C();
    crc.update(slot.slice(Integer.BYTES, SLOT_BYTES - Integer.BYTES));
    return (int) crc.getValue();
  }
}
