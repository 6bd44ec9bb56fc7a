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
import cairn.mirror.engine.Host;
import cairn.mirror.protocol.Limits;
import cairn.mirror.stream.BadStreamException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The destination's half: compares the source's digests with its own. */
public final class Comparison {
  /** Beyond this, a name that only the destination has is reported by its directory. */
  private static final int MAX_REMEMBERED_NAMES = 100_000;

  /** A directory of the source, or the named streams of a file. */
  private static final class Level {
    /** What it adds to the paths of its entries. */
    final String prefix;

    final @Nullable Handle here;
    final Set<FileName> seen = new HashSet<>();
    long found;

    Level(String prefix, @Nullable Handle here) {
      this.prefix = prefix;
      this.here = here;
    }
  }

  private final Host host;
  private final Handle top;
  private final String topPath;
  private final Digester digester;
  private final Deque<Level> way = new ArrayDeque<>();
  private final List<Verdict.Difference> differences = new ArrayList<>();
  private long files;
  private long differing;
  private int remembered;

  // The file whose stretches come next. It is null once there is no more to compare.
  private @Nullable Handle file;
  private String fileName = "";
  private @Nullable Handle streams;
  private long offsetBytes;
  private @Nullable String fault;

  public Comparison(Host host, Handle top, String topPath) {
    this.host = host;
    this.top = top;
    this.topPath = topPath;
    digester = new Digester(host);
  }

  /** Takes the data of a frame. */
  public void accept(ByteBuffer records) throws BadStreamException {
    while (records.hasRemaining()) {
      byte kind = records.get();
      if (way.isEmpty() && (kind != Records.ENTER || files > 0)) {
        throw new BadStreamException("a digest is outside the tree");
      }
      switch (kind) {
        case Records.FILE, Records.ENTER -> {
          byte[] name = take(records, Short.toUnsignedInt(records.getShort()));
          visit(new FileName(name), take(records, Records.DIGEST_BYTES), kind == Records.ENTER);
        }
        case Records.STRETCH -> stretch(records.getLong(), take(records, Records.DIGEST_BYTES));
        case Records.UNREADABLE -> fault = "cannot be read at the source";
        case Records.STREAMS -> enter(fileName + ":", streams);
        case Records.LEAVE -> leave();
        default -> throw new BadStreamException("a digest is of an unknown kind");
      }
    }
  }

  /** What has been found so far. */
  public Verdict verdict() {
    return new Verdict(files, digester.readBytes(), differing, List.copyOf(differences));
  }

  public boolean isComplete() {
    return files > 0 && way.isEmpty();
  }

  private void visit(FileName name, byte[] digest, boolean directory) throws BadStreamException {
    endFile();
    files++;
    fileName = way.isEmpty() ? topPath : name.toString();
    Attributes here =
        way.isEmpty()
            ? host.call(Caller.SYSTEM, new FileRequest.GetAttributes(top))
            : lookUp(way.getLast(), name);
    if (here != null && !Arrays.equals(digest, digester.attributes(here))) {
      fault = "attributes differ";
    }
    streams = here == null ? null : digester.streams(here);
    if (directory) {
      boolean usable = here != null && here.type() == FileType.DIRECTORY;
      enter(fileName + "/", here != null && usable ? here.handle() : null);
      fileName = "";
    } else if (here != null && here.type() == FileType.REGULAR) {
      file = here.handle();
      offsetBytes = 0;
    }
  }

  private void enter(String prefix, @Nullable Handle here) throws BadStreamException {
    endFile();
    if (way.size() == Records.MAX_DEPTH) {
      throw new BadStreamException("the digests are nested too deeply");
    }
    way.add(new Level(prefix, here));
  }

  /** Of a missing directory only the top is reported. */
  private @Nullable Attributes lookUp(Level level, FileName name) throws BadStreamException {
    if (Entries.DOTS.contains(name)
        || name.equals(FileName.SNAPSHOTS)
        || level.seen.contains(name)) {
      throw new BadStreamException("the digests have a name twice, or one that no file can have");
    }
    if (level.here == null) {
      return null;
    }
    try {
      Reply.Found found = host.call(Caller.SYSTEM, new FileRequest.Lookup(level.here, name, false));
      level.found++;
      if (remembered < MAX_REMEMBERED_NAMES && level.seen.add(name)) {
        remembered++;
      }
      return found.file();
    } catch (FileException failure) {
      fault = failure.error() == FileError.NOT_FOUND ? "missing" : unreadable(failure);
      return null;
    }
  }

  private void stretch(long endBytes, byte[] digest) throws BadStreamException {
    Handle reading = file;
    if (reading == null) {
      return;
    }
    if (endBytes <= offsetBytes) {
      throw new BadStreamException("the digests of a file are out of order");
    }
    try {
      offsetBytes = digester.read(reading, offsetBytes, endBytes, Long.MAX_VALUE / 2);
      if (Arrays.equals(digest, digester.takeDigest())) {
        return;
      }
      fault = "contents differ";
    } catch (FileException failure) {
      fault = unreadable(failure);
    }
    file = null;
  }

  private void leave() {
    endFile();
    Level level = way.getLast();
    if (level.here != null) {
      boolean allRemembered = level.seen.size() == level.found;
      Entries entries = new Entries(host, level.here);
      long count = 0;
      for (Reply.Entry entry = entries.next(); entry != null; entry = entries.next()) {
        count++;
        if (allRemembered && !level.seen.contains(entry.name())) {
          report(entry.name().toString(), "only at the destination");
        }
      }
      if (!allRemembered && count != level.found) {
        report(".", "has " + (count - level.found) + " names that are only at the destination");
      }
    }
    remembered -= level.seen.size();
    way.removeLast();
  }

  private void endFile() {
    if (fault != null) {
      report(fileName, fault);
    }
    fault = null;
    file = null;
  }

  private void report(String name, String difference) {
    if (differing++ < Verdict.MAX_NAMED) {
      String above = way.stream().map(level -> level.prefix).collect(Collectors.joining());
      differences.add(new Verdict.Difference(Limits.printable(above + name), difference));
    }
  }

  private static String unreadable(FileException failure) {
    if (failure.error() != FileError.IO) {
      throw failure;
    }
    return "cannot be read at the destination";
  }

  private static byte[] take(ByteBuffer records, int lengthBytes) throws BadStreamException {
    if (lengthBytes > FileName.MAX_BYTES) {
      throw new BadStreamException("a name among the digests is too long");
    }
    byte[] bytes = new byte[lengthBytes];
    records.get(bytes);
    return bytes;
  }
}
