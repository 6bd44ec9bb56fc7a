package cairn.smb.create;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.smb.open.ExtendedAttributes;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.NamedStreams;
import cairn.smb.open.Open;
import cairn.smb.open.Target;
import cairn.smb.security.Descriptors;
import cairn.smb.security.SecurityDescriptor;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** What a CREATE puts into a file that it makes or overwrites. It is all read beforehand. */
final class Contents {
  private final CreateRequest create;
  private final Descriptors descriptors;
  private final Function<NamedStreams.Named, CompletableFuture<?>> requireUnused;
  private final long allocationBytes;
  private final List<ExtendedAttributes.Attribute> extended;

  Contents(
      CreateRequest create,
      Descriptors descriptors,
      Function<NamedStreams.Named, CompletableFuture<?>> requireUnused) {
    this.requireUnused = requireUnused;
    this.create = create;
    this.descriptors = descriptors;
    allocationBytes = create.allocationBytes();
    ByteBuf list = create.context("ExtA");
    extended = list == null || !list.isReadable() ? List.of() : ExtendedAttributes.parse(list);
  }

  FileRequest.Create newFile(Reply.Step entry) {
    boolean directory = create.has(CreateRequest.DIRECTORY);
    require(
        !directory || (create.attributes() & FileFacts.TEMPORARY) == 0, NtStatus.INVALID_PARAMETER);
    ByteBuf descriptor = create.context("SecD");
    NewAttributes values =
        descriptor == null
            ? NewAttributes.NONE
            : descriptors.forNewFile(SecurityDescriptor.read(descriptor));
    return new FileRequest.Create(
        entry.directory(),
        entry.name(),
        directory ? new NewFile.Directory() : new NewFile.Regular(false),
        values.withDosAttributes(attributes()),
        true);
  }

  /** A hidden or system file is overwritten only by a client that knows it to be one. */
  void checkOverwrite(Target target) {
    int unknown = (FileFacts.HIDDEN | FileFacts.SYSTEM) & ~create.attributes();
    require(target.file().type() == FileType.REGULAR, NtStatus.ACCESS_DENIED);
    require(target.isStream() || !FileFacts.has(target.file(), unknown), NtStatus.ACCESS_DENIED);
  }

  CompletableFuture<?> fill(FileClient client, Open open, CreateReply.Action action) {
    if (action == CreateReply.Action.OPENED) {
      return Futures.done();
    }
    open.expectBytes(allocationBytes);
    CompletableFuture<?> empty =
        action == CreateReply.Action.CREATED ? Futures.done() : empty(client, open);
    return empty.thenCompose(_ -> ExtendedAttributes.set(client, open.base(), extended));
  }

  /** A file loses its streams too. If one is open, nothing is touched. */
  private CompletableFuture<?> empty(FileClient client, Open open) {
    FileClient writer = client.granted(AccessMask.WRITE_DATA | AccessMask.WRITE_ATTRIBUTES);
    NewAttributes nothing = NewAttributes.NONE.withSize(0);
    if (open.isStream()) {
      return writer.set(open.file(), nothing);
    }
    return NamedStreams.list(client, open.file())
        .thenCompose(
            streams ->
                client
                    .each(streams, requireUnused)
                    .thenCompose(
                        _ -> writer.set(open.file(), nothing.withDosAttributes(attributes())))
                    .thenCompose(
                        _ -> client.each(streams, stream -> NamedStreams.remove(client, stream))));
  }

  private int attributes() {
    return (create.attributes() & FileFacts.SETTABLE)
        | (create.has(CreateRequest.DIRECTORY) ? 0 : Attributes.ARCHIVE);
  }
}
