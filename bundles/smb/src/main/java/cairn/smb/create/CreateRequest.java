package cairn.smb.create;

import static cairn.smb.wire.SmbException.require;

import cairn.api.lock.OpenRequest;
import cairn.smb.call.SmbRequest;
import cairn.smb.name.SharePath;
import cairn.smb.name.Utf16;
import cairn.smb.wire.FileTime;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields and contexts of a CREATE: MS-SMB2 2.2.13. A reconnect may have anything in most of
 * them, so they are checked apart from being read. It is valid until the reply is sent.
 */
public final class CreateRequest {
  public static final int DIRECTORY = 0x1;
  public static final int NON_DIRECTORY = 0x40;
  public static final int DELETE_ON_CLOSE = 0x1000;
  public static final int BACKUP_INTENT = 0x4000;
  public static final int OPEN_REPARSE_POINT = 0x20_0000;

  /** The options that FileModeInformation reports. */
  private static final int MODE_OPTIONS = 0x100E;

  /** A tree connection, an open by file id, and a filter's oplock. */
  private static final int UNSUPPORTED_OPTIONS = 0x10_2080;

  private static final int INVALID_OPTIONS = 0xFF00_0000;
  private static final int INVALID_ATTRIBUTES = 0x48;
  private static final int MAX_IMPERSONATION_LEVEL = 3;
  private static final int CONTEXT_FIXED_BYTES = 16;
  private static final int MIN_TAG_BYTES = 4;
  private static final int MAX_CONTEXTS = 64;

  private final SmbRequest request;
  private final ByteBuf body;
  private final Map<String, ByteBuf> contexts = new HashMap<>();

  CreateRequest(SmbRequest request) {
    this.request = request;
    body = request.body();
    ByteBuf rest = request.slice(body.getUnsignedIntLE(48), body.getUnsignedIntLE(52));
    for (int count = 0; rest.isReadable(); count++) {
      require(count < MAX_CONTEXTS, NtStatus.INVALID_PARAMETER);
      int next = rest.getIntLE(rest.readerIndex());
      require(
          next == 0 || (next >= CONTEXT_FIXED_BYTES && next % 8 == 0), NtStatus.INVALID_PARAMETER);
      readContext(rest.readSlice(next == 0 ? rest.readableBytes() : next));
    }
  }

  public int oplockLevel() {
    return body.getUnsignedByte(3);
  }

  public int desiredAccess() {
    return body.getIntLE(24);
  }

  public int attributes() {
    return body.getIntLE(28);
  }

  public int sharing() {
    return body.getIntLE(32);
  }

  public Disposition disposition() {
    return Disposition.of(body.getIntLE(36));
  }

  public boolean has(int anyOption) {
    return (options() & anyOption) != 0;
  }

  /** The path as it was sent. */
  public String name() {
    return Utf16.read(request.slice(body.getUnsignedShortLE(44), body.getUnsignedShortLE(46)));
  }

  /** The data of a context, from index 0; null if there is none with that tag. */
  public @Nullable ByteBuf context(String tag) {
    ByteBuf data = contexts.get(tag);
    return data == null ? null : data.slice();
  }

  int mode() {
    return options() & MODE_OPTIONS;
  }

  /** The size that the client expects the file to reach; 0 if it does not say. */
  long allocationBytes() {
    ByteBuf size = context("AlSi");
    return size == null ? 0 : size.getLongLE(0);
  }

  /** Checks the fields, and gives the path with the version that is asked for. */
  SharePath checkedPath() {
    require(body.getUnsignedIntLE(4) <= MAX_IMPERSONATION_LEVEL, NtStatus.BAD_IMPERSONATION_LEVEL);
    require(!has(INVALID_OPTIONS), NtStatus.INVALID_PARAMETER);
    require(!has(UNSUPPORTED_OPTIONS), NtStatus.NOT_SUPPORTED);
    require((attributes() & INVALID_ATTRIBUTES) == 0, NtStatus.INVALID_PARAMETER);
    require((sharing() & ~OpenRequest.SHARE_ALL) == 0, NtStatus.INVALID_PARAMETER);
    boolean forFile = disposition().overwrites() || has(NON_DIRECTORY);
    require(!(has(DIRECTORY) && forFile), NtStatus.INVALID_PARAMETER);
    String name = name();
    require(!name.startsWith("\\"), NtStatus.INVALID_PARAMETER);
    SharePath path = SharePath.parse(name);
    require(!(has(DIRECTORY) && path.dataOnly()), NtStatus.NOT_A_DIRECTORY);
    ByteBuf time = context("TWrp");
    return time == null ? path : path.at(FileTime.toInstant(time.getLongLE(0)));
  }

  private int options() {
    return body.getIntLE(40);
  }

  private void readContext(ByteBuf context) {
    int tagBytes = context.getUnsignedShortLE(6);
    int dataBytes = context.getIntLE(12);
    require(tagBytes >= MIN_TAG_BYTES && dataBytes >= 0, NtStatus.INVALID_PARAMETER);
    contexts.putIfAbsent(
        context.toString(context.getUnsignedShortLE(4), tagBytes, StandardCharsets.ISO_8859_1),
        context.slice(dataBytes == 0 ? 0 : context.getUnsignedShortLE(10), dataBytes));
  }
}
