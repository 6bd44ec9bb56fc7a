package cairn.mirror.verify;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Principal;
import cairn.api.fs.Trait;
import cairn.mirror.engine.Host;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes digests that do not depend on inode numbers, or on which zeros are holes. */
final class Digester {
  private static final int BLOCK_BYTES = 4096;
  private static final byte[] ZEROS = new byte[BLOCK_BYTES];

  private final Host host;
  private final MessageDigest digest;
  private final byte[] buffer = new byte[FileService.MAX_TRANSFER_BYTES / 4];
  private final ByteBuffer fields = ByteBuffer.allocate(256);
  private long readBytes;

  Digester(Host host) {
    this.host = host;
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }

  long readBytes() {
    return readBytes;
  }

  /** A directory's size and link count follow from its history and entries, and are left out. */
  byte[] attributes(Attributes file) {
    digest.reset();
    digest.update(file.type().name().getBytes(StandardCharsets.UTF_8));
    fields.clear().putInt(file.mode()).putInt(file.uid()).putInt(file.gid()).putLong(file.device());
    fields.putInt(file.dosAttributes()).put((byte) (streams(file) == null ? 0 : 1));
    if (file.type() != FileType.DIRECTORY) {
      fields.putLong(file.sizeBytes()).putInt(file.links());
    }
    for (Instant time : List.of(file.accessed(), file.modified(), file.changed(), file.created())) {
      fields.putLong(time.getEpochSecond()).putInt(time.getNano());
    }
    digest.update(fields.flip());
    file.flags().stream()
        .map(FileFlag::name)
        .sorted()
        .forEach(flag -> digest.update(flag.getBytes(StandardCharsets.UTF_8)));
    if (file.type() == FileType.SYMBOLIC_LINK) {
      digest.update(host.call(Caller.SYSTEM, new FileRequest.ReadLink(file.handle())).target());
    }
    if (file.traits().contains(Trait.HAS_ACL)) {
      add(host.call(Caller.SYSTEM, new FileRequest.GetAcl(file.handle())).acl());
    }
    return digest.digest();
  }

  /** The directory of a file's named streams; null if it has none. */
  @Nullable Handle streams(Attributes file) {
    if (!file.traits().contains(Trait.HAS_STREAMS)) {
      return null;
    }
    Handle streams =
        host.call(Caller.SYSTEM, new FileRequest.Streams(file.handle(), false)).handle();
    return new Entries(host, streams).next() == null ? null : streams;
  }

  /**
   * Reads from a block's start towards an offset, for {@link #takeDigest}.
   *
   * @param budgetBytes it stops early once it has read this much
   * @return where it stopped
   */
  long read(Handle file, long fromBytes, long toBytes, long budgetBytes) {
    digest.reset();
    long limitBytes = readBytes + budgetBytes;
    long atBytes = fromBytes;
    while (atBytes < toBytes && readBytes < limitBytes) {
      int wanted = (int) Math.min(buffer.length, toBytes - atBytes);
      var request = new FileRequest.Read(file, atBytes, ByteBuffer.wrap(buffer, 0, wanted));
      int length = host.call(Caller.SYSTEM, request).lengthBytes();
      boolean zeros = !add(atBytes, length);
      readBytes += length;
      atBytes += length;
      if (length < wanted) {
        return toBytes;
      }
      if (zeros && atBytes < toBytes) {
        long dataBytes = host.call(Caller.SYSTEM, new FileRequest.Seek(file, atBytes, false));
        atBytes = Math.max(atBytes, dataBytes - dataBytes % BLOCK_BYTES);
      }
    }
    return Math.min(atBytes, toBytes);
  }

  byte[] takeDigest() {
    return digest.digest();
  }

  private void add(@Nullable Acl acl) {
    if (acl == null) {
      return;
    }
    digest.update(fields.clear().putInt(acl.control()).flip());
    for (Acl.Entry entry : acl.entries()) {
      Principal who = entry.who();
      digest.update(
          fields.clear().putInt(entry.flags()).putInt(entry.mask()).putInt(who.id()).flip());
      String text = entry.type() + " " + who.kind() + " " + who.sid().length() + " " + who.sid();
      digest.update(text.getBytes(StandardCharsets.UTF_8));
    }
  }

  /** Returns whether any byte was not zero. */
  private boolean add(long offsetBytes, int lengthBytes) {
    boolean any = false;
    for (int at = 0; at < lengthBytes; at += BLOCK_BYTES) {
      int bytes = Math.min(BLOCK_BYTES, lengthBytes - at);
      if (!Arrays.equals(buffer, at, at + bytes, ZEROS, 0, bytes)) {
        digest.update(fields.clear().putLong(offsetBytes + at).flip());
        digest.update(buffer, at, bytes);
        any = true;
      }
    }
    return any;
  }
}
