package cairn.smb.query;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileType;
import cairn.api.fs.Reply;
import cairn.api.lock.LockService;
import cairn.smb.name.Utf16;
import cairn.smb.name.WindowsNames;
import cairn.smb.open.Chain;
import cairn.smb.open.ExtendedAttributes;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.NamedStreams;
import cairn.smb.open.Open;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The information classes of a file: MS-FSCC 2.4. */
final class FileInformation {
  private static final int ATTRIBUTES = AccessMask.READ_ATTRIBUTES;

  /** Each with its code, the least room that it needs, and the access that it needs. */
  private enum Kind {
    BASIC(4, 40, ATTRIBUTES),
    STANDARD(5, 24, 0),
    INTERNAL(6, 8, 0),
    EXTENDED_SIZE(7, 4, 0),
    ACCESS(8, 4, 0),
    NAME(9, 8, 0),
    POSITION(14, 8, 0),
    EXTENDED(15, 0, AccessMask.READ_EXTENDED),
    MODE(16, 4, 0),
    ALIGNMENT(17, 4, 0),
    ALL(18, 104, ATTRIBUTES),
    ALTERNATE_NAME(21, 8, 0),
    STREAMS(22, 32, 0),
    COMPRESSION(28, 16, 0),
    NETWORK_OPEN(34, 56, ATTRIBUTES),
    ATTRIBUTE_TAG(35, 8, ATTRIBUTES),
    NORMALIZED_NAME(48, 8, 0),
    ID(59, 24, 0);

    private final int code;
    private final int minBytes;
    private final int access;

    Kind(int code, int minBytes, int access) {
      this.code = code;
      this.minBytes = minBytes;
      this.access = access;
    }
  }

  private static final List<Kind> PARTS_OF_ALL =
      List.of(
          Kind.BASIC,
          Kind.STANDARD,
          Kind.INTERNAL,
          Kind.EXTENDED_SIZE,
          Kind.ACCESS,
          Kind.POSITION,
          Kind.MODE,
          Kind.ALIGNMENT,
          Kind.NAME);

  private final Query query;
  private final Open open;
  private final ByteBuf out;
  private final LockService locks;

  FileInformation(Query query, LockService locks) {
    this.query = query;
    this.locks = locks;
    open = query.open();
    out = query.out();
  }

  CompletableFuture<?> write(int code) {
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(each -> each.code == code)
            .findAny()
            .orElseThrow(() -> new SmbException(NtStatus.INVALID_INFO_CLASS));
    open.requireAll(kind.access);
    query.requireRoom(kind.minBytes);
    FileClient client = query.client();
    return switch (kind) {
      case EXTENDED -> ExtendedQuery.write(query);
      case STREAMS -> streams();
      default ->
          open.writes()
              .restoreTime(client)
              .thenCompose(_ -> client.onlooker().attributes(open.file()))
              .thenCompose(
                  file -> extendedBytes(kind, file).thenAccept(bytes -> write(kind, file, bytes)));
    };
  }

  private CompletableFuture<Integer> extendedBytes(Kind kind, Attributes file) {
    return kind == Kind.ALL || kind == Kind.EXTENDED_SIZE
        ? NamedStreams.list(query.client(), file).thenApply(ExtendedAttributes::sizeBytes)
        : CompletableFuture.completedFuture(0);
  }

  private void write(Kind kind, Attributes file, int extendedBytes) {
    switch (kind) {
      case BASIC ->
          FileFacts.writeTimes(out, file).writeIntLE(FileFacts.attributes(file)).writeIntLE(0);
      case STANDARD -> standard(file);
      case INTERNAL -> out.writeLongLE(FileFacts.fileId(open.base()));
      case EXTENDED_SIZE -> out.writeIntLE(extendedBytes);
      case ACCESS -> out.writeIntLE(open.granted());
      case NAME -> query.writeName("\\" + open.place().toWire());
      case POSITION -> out.writeLongLE(open.positionBytes());
      case MODE -> out.writeIntLE(open.mode());
      case ALIGNMENT -> out.writeIntLE(0);
      case ALL -> PARTS_OF_ALL.forEach(part -> write(part, file, extendedBytes));
      case ALTERNATE_NAME -> ownName();
      case COMPRESSION -> out.writeLongLE(FileFacts.allocatedBytes(file)).writeLongLE(0);
      case NETWORK_OPEN -> FileFacts.writeSummary(out, open, file).writeIntLE(0);
      case ATTRIBUTE_TAG ->
          out.writeIntLE(FileFacts.attributes(file)).writeIntLE(FileFacts.reparseTag(file.type()));
      case NORMALIZED_NAME -> {
        require(
            query.request().connection().dialect().atLeast(Dialect.SMB_3_1_1),
            NtStatus.NOT_SUPPORTED);
        query.writeName(open.place().toWire());
      }
      case ID ->
          out.writeLongLE(open.file().volumeId())
              .writeLongLE(FileFacts.fileId(open.base()))
              .writeLongLE(0);
      case EXTENDED, STREAMS -> throw new IllegalArgumentException(kind + " needs more requests");
    }
  }

  private void standard(Attributes file) {
    boolean going = locks.isDeletePending(open.file());
    int links = open.isDirectory() ? 1 : file.links();
    out.writeLongLE(open.allocatedBytes(file)).writeLongLE(FileFacts.sizeBytes(file));
    out.writeIntLE(going ? links - 1 : links);
    out.writeBoolean(going).writeBoolean(open.isDirectory()).writeShortLE(0);
  }

  /** No file has a short name, so its own stands in. */
  private void ownName() {
    List<Reply.Step> steps = open.place().steps();
    query.writeName(steps.isEmpty() ? "" : WindowsNames.toWire(steps.getLast().name()));
  }

  private CompletableFuture<?> streams() {
    FileClient client = query.client().onlooker();
    return client
        .attributes(open.base())
        .thenCompose(
            file -> NamedStreams.list(client, file).thenAccept(named -> streams(file, named)));
  }

  private void streams(Attributes file, List<NamedStreams.Named> named) {
    var chain = new Chain(out, Long.BYTES, query.maxBytes());
    boolean whole = file.type() == FileType.DIRECTORY || add(chain, "", file);
    for (NamedStreams.Named stream : named) {
      if (whole && !ExtendedAttributes.isOne(stream)) {
        whole = add(chain, stream.entry().name().toString(), stream.attributes());
      }
    }
    if (!whole) {
      query.request().status(NtStatus.BUFFER_OVERFLOW);
    }
  }

  private static boolean add(Chain chain, String name, Attributes stream) {
    String text = ":" + name + ":$DATA";
    return chain.add(
        entry -> {
          entry.writeIntLE(0).writeIntLE(Utf16.lengthBytes(text));
          entry.writeLongLE(FileFacts.sizeBytes(stream));
          Utf16.write(entry.writeLongLE(FileFacts.allocatedBytes(stream)), text);
        });
  }
}
