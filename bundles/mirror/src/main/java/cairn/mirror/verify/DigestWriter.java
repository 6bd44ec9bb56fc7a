package cairn.mirror.verify;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.Host;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameSink;
import cairn.mirror.stream.FrameTypes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The source's half: walks a tree and sends its digests. */
public final class DigestWriter {
  private static final int STEP_BYTES = 16 << 20;
  private static final int LONGEST_RECORD_BYTES = 2 * FileName.MAX_BYTES;

  private final Host host;
  private final Digester digester;
  private final Deque<Entries> way = new ArrayDeque<>();
  private final ByteBuffer records = ByteBuffer.allocate(32 << 10);
  private @Nullable Attributes file;
  private @Nullable Handle streams;
  private long offsetBytes;

  public DigestWriter(Host host, Handle top) {
    this.host = host;
    digester = new Digester(host);
    visit(new byte[0], host.call(Caller.SYSTEM, new FileRequest.GetAttributes(top)));
  }

  /** Sends one frame, and returns false if it was the last. */
  public boolean step(FrameSink out) throws IOException {
    long limitBytes = digester.readBytes() + STEP_BYTES;
    while (!way.isEmpty()
        && records.remaining() > LONGEST_RECORD_BYTES
        && digester.readBytes() < limitBytes) {
      if (file != null && offsetBytes < file.sizeBytes()) {
        stretch(file);
      } else if (streams != null) {
        records.put(Records.STREAMS);
        enter(streams);
        streams = null;
      } else {
        nextEntry(way.getLast());
      }
    }
    out.send(FrameTypes.DIGESTS, Frame.nothing(), records.flip());
    records.clear();
    return !way.isEmpty();
  }

  private void nextEntry(Entries entries) {
    Reply.Entry entry = entries.next();
    if (entry == null) {
      records.put(Records.LEAVE);
      way.removeLast();
      return;
    }
    var lookup = new FileRequest.Lookup(entries.directory(), entry.name(), false);
    Attributes found = host.call(Caller.SYSTEM, lookup).file();
    if (found.type() == FileType.DIRECTORY) {
      entries.suspend();
    }
    visit(entry.name().bytes(), found);
  }

  private void visit(byte[] name, Attributes found) {
    boolean directory = found.type() == FileType.DIRECTORY;
    records.put(directory ? Records.ENTER : Records.FILE).putShort((short) name.length).put(name);
    records.put(digester.attributes(found));
    file = found.type() == FileType.REGULAR ? found : null;
    offsetBytes = 0;
    streams = digester.streams(found);
    if (directory) {
      enter(found.handle());
    }
  }

  private void enter(Handle directory) {
    if (way.size() == Records.MAX_DEPTH) {
      throw new StorageException("directories are nested more than " + way.size() + " deep");
    }
    way.add(new Entries(host, directory));
  }

  private void stretch(Attributes of) {
    try {
      offsetBytes = digester.read(of.handle(), offsetBytes, of.sizeBytes(), STEP_BYTES);
      records.put(Records.STRETCH).putLong(offsetBytes).put(digester.takeDigest());
    } catch (FileException failure) {
      if (failure.error() != FileError.IO) {
        throw failure;
      }
      records.put(Records.UNREADABLE);
      file = null;
    }
  }
}
