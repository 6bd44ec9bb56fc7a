package cairn.smb.fsctl;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.smb.call.Control;
import cairn.smb.call.Handler;
import cairn.smb.call.HandlerTable;
import cairn.smb.call.SmbRequest;
import cairn.smb.name.Utf16;
import cairn.smb.name.VersionToken;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.open.SymbolicLinks;
import cairn.smb.open.Versions;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** What else a file is known as: its previous versions, its object id, and a link's target. */
public record IdentityControls(Opens opens, Versions versions) {
  private static final int ENUMERATE_SNAPSHOTS = 0x0014_4064;
  private static final int GET_REPARSE_POINT = 0x0009_00A8;
  private static final int GET_OBJECT_ID = 0x0009_009C;
  private static final int CREATE_OR_GET_OBJECT_ID = 0x0009_00C0;

  private static final int COUNTS_BYTES = 12;
  private static final int MIN_SNAPSHOTS_BYTES = 16;

  /** Their tokens fit the 64 KiB that clients ask for. */
  private static final int MAX_VERSIONS = 1024;

  public void register(HandlerTable table) {
    table
        .control(ENUMERATE_SNAPSHOTS, this::snapshots)
        .control(GET_REPARSE_POINT, this::target)
        .control(GET_OBJECT_ID, this::objectId)
        .control(CREATE_OR_GET_OBJECT_ID, this::objectId);
  }

  /**
   * MS-SMB2 3.3.5.15.1. All versions are listed, the newest first: one in which this file is
   * missing may have another under its path.
   */
  private CompletableFuture<?> snapshots(SmbRequest request, Control control) {
    Open open = opens.find(request, control.file());
    require(control.maxOutputBytes() >= MIN_SNAPSHOTS_BYTES, NtStatus.INVALID_PARAMETER);
    List<String> tokens =
        versions.of(open.shareTop()).descendingKeySet().stream()
            .limit(MAX_VERSIONS)
            .map(time -> VersionToken.of(time) + '\0')
            .toList();
    String list = (tokens.isEmpty() ? "\0" : String.join("", tokens)) + '\0';
    boolean fits = COUNTS_BYTES + Utf16.lengthBytes(list) <= control.maxOutputBytes();
    ByteBuf out = control.output().writeIntLE(tokens.size()).writeIntLE(fits ? tokens.size() : 0);
    Utf16.write(out.writeIntLE(Utf16.lengthBytes(list)), fits ? list : "\0\0");
    return Handler.DONE;
  }

  private CompletableFuture<?> target(SmbRequest request, Control control) {
    Open open = opens.find(request, control.file());
    var read = new FileRequest.ReadLink(open.file());
    return Futures.unless(opens.client(request, open).ask(read), FileError.INVALID)
        .thenApply(link -> link.orElseThrow(() -> new SmbException(NtStatus.NOT_A_REPARSE_POINT)))
        .thenAccept(link -> SymbolicLinks.writeReparseData(control.output(), link, 0));
  }

  /** The id, the volume and the id at birth, which follow from the handle; and no domain. */
  private CompletableFuture<?> objectId(SmbRequest request, Control control) {
    Handle file = opens.find(request, control.file()).base();
    ByteBuf out = control.output();
    out.writeLongLE(FileFacts.fileId(file)).writeLongLE(file.generation());
    out.writeLongLE(file.volumeId()).writeLongLE(0);
    out.writeLongLE(FileFacts.fileId(file)).writeLongLE(file.generation()).writeZero(16);
    return Handler.DONE;
  }
}
