package cairn.smb.open;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.smb.name.Utf16;
import cairn.smb.name.WindowsNames;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Symbolic links as reparse points. The client is told the target, and follows it if it likes. */
public final class SymbolicLinks {
  /** IO_REPARSE_TAG_SYMLINK. */
  public static final int TAG = 0xA000000C;

  private static final int ERROR_TAG = 0x4C4D5953;
  private static final int FIELDS_BYTES = 12;
  private static final int RELATIVE = 1;

  private SymbolicLinks() {}

  /**
   * Fails with the link's target: MS-SMB2 2.2.2.2.1.
   *
   * @param unparsed the part of the path behind the link
   */
  public static <T> CompletableFuture<T> stopAt(FileClient client, Handle link, String unparsed) {
    return client
        .ask(new FileRequest.ReadLink(link))
        .thenApply(
            found -> {
              ByteBuf out = Unpooled.buffer().writeIntLE(0).writeIntLE(ERROR_TAG);
              writeReparseData(out, found, Utf16.lengthBytes(unparsed));
              out.setIntLE(0, out.writerIndex() - Integer.BYTES);
              throw new SmbException(NtStatus.STOPPED_ON_SYMLINK, ByteBufUtil.getBytes(out));
            });
  }

  /** MS-FSCC 2.1.2.4. */
  public static void writeReparseData(ByteBuf out, Reply.Target link, int unparsedBytes) {
    // This character set keeps every byte, so names need not be UTF-8.
    String target =
        Arrays.stream(new String(link.target(), StandardCharsets.ISO_8859_1).split("/", -1))
            .map(name -> new FileName(name.getBytes(StandardCharsets.ISO_8859_1)))
            .map(WindowsNames::toWire)
            .collect(Collectors.joining("\\"));
    int bytes = Utf16.lengthBytes(target);
    out.writeIntLE(TAG).writeShortLE(FIELDS_BYTES + 2 * bytes).writeShortLE(unparsedBytes);
    out.writeShortLE(0).writeShortLE(bytes).writeShortLE(bytes).writeShortLE(bytes);
    out.writeIntLE(target.startsWith("\\") ? 0 : RELATIVE);
    Utf16.write(out, target + target);
  }
}
