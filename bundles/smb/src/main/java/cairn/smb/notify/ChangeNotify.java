package cairn.smb.notify;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileName;
import cairn.api.watch.Event;
import cairn.api.watch.Interest;
import cairn.api.watch.Interest.Filter;
import cairn.api.watch.Report;
import cairn.api.watch.WatchService;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.name.SharePath;
import cairn.smb.name.Utf16;
import cairn.smb.open.Chain;
import cairn.smb.open.ExtendedAttributes;
import cairn.smb.open.LockWaits;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** CHANGE_NOTIFY: MS-SMB2 3.3.5.19, with the records of MS-FSCC 2.7.1. */
public record ChangeNotify(Opens opens, WatchService watches) implements Handler {
  private static final int STRUCTURE_SIZE = 9;
  private static final int WATCH_TREE = 0x1;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    ByteBuf body = request.body();
    Open open = opens.find(request, 8);
    long maxBytes = body.getUnsignedIntLE(4);
    SmbException.require(
        open.isDirectory() && maxBytes <= request.connection().dialect().maxTransferBytes(),
        NtStatus.INVALID_PARAMETER);
    open.requireAny(AccessMask.READ_DATA);
    Set<Filter> filters = EnumSet.allOf(Filter.class);
    filters.removeIf(filter -> (body.getIntLE(24) & bit(filter)) == 0);
    var interest =
        new Interest((body.getShortLE(2) & WATCH_TREE) != 0, filters, open.caller().credentials());
    return LockWaits.await(request, watches.next(open.lock(), interest, (int) maxBytes))
        .exceptionallyCompose(
            failure ->
                request.tree().isConnected()
                    ? CompletableFuture.failedFuture(failure)
                    : CompletableFuture.completedFuture(Report.Signal.CLOSED))
        .thenAccept(report -> answer(request, report, (int) maxBytes));
  }

  private static void answer(SmbRequest request, Report report, int maxBytes) {
    switch (report) {
      case Report.Changes(List<Event> events) -> changes(request, events, maxBytes);
      case Report.Signal.RESCAN -> empty(request, NtStatus.NOTIFY_ENUM_DIR);
      case Report.Signal.CLOSED -> empty(request, NtStatus.NOTIFY_CLEANUP);
      case Report.Signal.DELETE_PENDING -> throw new SmbException(NtStatus.DELETE_PENDING);
      case Report.Signal.LIMIT -> throw new SmbException(NtStatus.INSUFFICIENT_RESOURCES);
    }
  }

  private static void changes(SmbRequest request, List<Event> events, int maxBytes) {
    ByteBuf out = request.reply(STRUCTURE_SIZE, 0);
    int lengthField = out.writeShortLE(out.writerIndex() + 6).writerIndex();
    var chain = new Chain(out.writeIntLE(0), Integer.BYTES, maxBytes);
    for (Event event : events) {
      if (!chain.add(entry -> write(entry, asSeen(event)))) {
        empty(request, NtStatus.NOTIFY_ENUM_DIR);
        return;
      }
    }
    out.setIntLE(lengthField, chain.lengthBytes());
  }

  private static void empty(SmbRequest request, NtStatus status) {
    request.reply(STRUCTURE_SIZE, 0).writeZero(6);
    request.status(status);
  }

  /** A client knows an extended attribute as part of its file, not as a stream. */
  private static Event asSeen(Event event) {
    FileName stream = event.stream();
    return stream != null && ExtendedAttributes.isKeptIn(stream)
        ? new Event(Event.Action.MODIFIED, event.path(), null)
        : event;
  }

  private static void write(ByteBuf out, Event event) {
    String name =
        SharePath.toWire(event.path()) + (event.stream() == null ? "" : ":" + event.stream());
    Utf16.write(
        out.writeIntLE(0).writeIntLE(code(event.action())).writeIntLE(Utf16.lengthBytes(name)),
        name);
  }

  private static int bit(Filter filter) {
    return switch (filter) {
      case FILE_NAME -> 0x1;
      case DIRECTORY_NAME -> 0x2;
      case DOS_ATTRIBUTES -> 0x4;
      case SIZE -> 0x8;
      case MODIFIED_TIME -> 0x10;
      case ACCESSED_TIME -> 0x20;
      case CREATED_TIME -> 0x40;
      case SECURITY -> 0x100;
      case STREAM_NAME -> 0x200;
      case STREAM_SIZE -> 0x400;
      case STREAM_WRITE -> 0x800;
    };
  }

  private static int code(Event.Action action) {
    return switch (action) {
      case ADDED -> 1;
      case REMOVED -> 2;
      case MODIFIED -> 3;
      case RENAMED_FROM -> 4;
      case RENAMED_TO -> 5;
      case STREAM_ADDED -> 6;
      case STREAM_REMOVED -> 7;
      case STREAM_MODIFIED -> 8;
    };
  }
}
