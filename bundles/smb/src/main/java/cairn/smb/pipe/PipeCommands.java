package cairn.smb.pipe;

import cairn.smb.call.Control;
import cairn.smb.call.Handler;
import cairn.smb.call.HandlerTable;
import cairn.smb.call.Lifecycle;
import cairn.smb.call.SmbConnection;
import cairn.smb.call.SmbRequest;
import cairn.smb.call.SmbTree;
import cairn.smb.share.Shares;
import cairn.smb.wire.FileId;
import cairn.smb.wire.Header;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbCommand;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The commands on a tree of {@code IPC$}. */
public final class PipeCommands {
  static final int MAX_PIPES = 16;

  private static final int TRANSCEIVE = 0x11_c017;
  private static final int OPENED = 1;
  private static final int NORMAL = 0x80;
  private static final int FILE_INFO = 1;
  private static final int STANDARD_INFORMATION = 5;
  private static final int STANDARD_BYTES = 24;

  /** A connection's open pipes. */
  private static final class Open {
    final Map<FileId, Pipe> pipes = new HashMap<>();
    final Map<FileId, SmbTree> trees = new HashMap<>();
    long lastId;
  }

  private PipeCommands() {}

  public static HandlerTable table(String serverName, Shares shares) {
    return new HandlerTable()
        .command(SmbCommand.CREATE, request -> create(request, serverName, shares))
        .command(SmbCommand.CLOSE, PipeCommands::close)
        .command(SmbCommand.READ, PipeCommands::read)
        .command(SmbCommand.WRITE, PipeCommands::write)
        .command(SmbCommand.QUERY_INFO, PipeCommands::queryInfo)
        .control(TRANSCEIVE, PipeCommands::transceive)
        .lifecycle(PipeCommands::closeAll);
  }

  private static CompletableFuture<?> create(SmbRequest request, String serverName, Shares shares) {
    ByteBuf name =
        request.slice(request.body().getUnsignedShortLE(44), request.body().getUnsignedShortLE(46));
    SmbException.require(
        name.toString(StandardCharsets.UTF_16LE).matches("(?i)\\\\?srvsvc"),
        NtStatus.OBJECT_NAME_NOT_FOUND);
    Open open = open(request.connection());
    SmbException.require(open.pipes.size() < MAX_PIPES, NtStatus.INSUFFICIENT_RESOURCES);
    var id = new FileId(++open.lastId, open.lastId);
    open.pipes.put(id, new Pipe(new ServerService(serverName, shares, request.session()::isGuest)));
    open.trees.put(id, request.tree());
    request.opened(id);
    ByteBuf out =
        request.reply(89, 0).writeShort(0).writeIntLE(OPENED).writeZero(48).writeLongLE(NORMAL);
    id.writeTo(out);
    out.writeLong(0);
    return Handler.DONE;
  }

  private static CompletableFuture<?> close(SmbRequest request) {
    FileId id = request.fileId(8);
    find(request, id);
    open(request.connection()).pipes.remove(id);
    open(request.connection()).trees.remove(id);
    request.reply(60, 0).writeZero(58);
    return Handler.DONE;
  }

  private static CompletableFuture<?> closeAll(SmbTree tree, Lifecycle.Ending why) {
    Open open = open(tree.session().connection());
    open.trees.values().removeIf(tree::equals);
    open.pipes.keySet().retainAll(open.trees.keySet());
    return Handler.DONE;
  }

  private static CompletableFuture<?> read(SmbRequest request) {
    ByteBuf data = take(request, find(request, request.fileId(16)), request.body().getIntLE(4));
    int bytes = data.readableBytes();
    request
        .reply(17, bytes)
        .writeShortLE(Header.BYTES + 16)
        .writeIntLE(bytes)
        .writeLong(0)
        .writeBytes(data);
    return Handler.DONE;
  }

  private static CompletableFuture<?> write(SmbRequest request) {
    int bytes = request.body().getIntLE(4);
    find(request, request.fileId(16))
        .write(request.slice(request.body().getUnsignedShortLE(2), bytes));
    request.reply(17, 0).writeShort(0).writeIntLE(bytes).writeLong(0);
    return Handler.DONE;
  }

  private static CompletableFuture<?> transceive(SmbRequest request, Control control) {
    Pipe pipe = find(request, control.file());
    pipe.write(control.input());
    control.output().writeBytes(take(request, pipe, control.maxOutputBytes()));
    return Handler.DONE;
  }

  private static CompletableFuture<?> queryInfo(SmbRequest request) {
    ByteBuf body = request.body();
    find(request, request.fileId(24));
    SmbException.require(
        body.getByte(2) == FILE_INFO && body.getByte(3) == STANDARD_INFORMATION,
        NtStatus.NOT_SUPPORTED);
    SmbException.require(body.getIntLE(4) >= STANDARD_BYTES, NtStatus.INFO_LENGTH_MISMATCH);
    ByteBuf out =
        request.reply(9, STANDARD_BYTES).writeShortLE(Header.BYTES + 8).writeIntLE(STANDARD_BYTES);
    // As on Windows: a page allocated, no length, one link, and deletion pending.
    out.writeLongLE(4096).writeLong(0).writeIntLE(1).writeIntLE(1);
    return Handler.DONE;
  }

  /** Takes some of the next message. The status says if more of it is left. */
  private static ByteBuf take(SmbRequest request, Pipe pipe, int maxBytes) {
    ByteBuf message = pipe.nextMessage();
    ByteBuf part = message.readSlice(Math.min(maxBytes, message.readableBytes()));
    if (message.isReadable()) {
      request.status(NtStatus.BUFFER_OVERFLOW);
    }
    return part;
  }

  private static Pipe find(SmbRequest request, FileId id) {
    Open open = open(request.connection());
    SmbException.require(request.tree().equals(open.trees.get(id)), NtStatus.FILE_CLOSED);
    return Objects.requireNonNull(open.pipes.get(id));
  }

  private static Open open(SmbConnection connection) {
    return connection.attachments().get(Open.class, Open::new);
  }
}
