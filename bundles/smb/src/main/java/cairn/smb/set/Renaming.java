package cairn.smb.set;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.OpenRequest;
import cairn.smb.name.SharePath;
import cairn.smb.name.Utf16;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.NamedStreams;
import cairn.smb.open.Open;
import cairn.smb.open.PathWalk;
import cairn.smb.open.Place;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives an open's file another name, or one more: MS-FSA 2.1.5.15.12 and 2.1.5.15.7. */
final class Renaming {
  private static final int FIXED_BYTES = 20;

  private final Setting setting;
  private final Open open;
  private final FileClient client;
  private final boolean replace;
  private final SharePath path;

  Renaming(Setting setting) {
    this.setting = setting;
    open = setting.open();
    client = setting.client();
    ByteBuf input = setting.input(FIXED_BYTES);
    replace = input.getBoolean(0);
    int nameBytes = input.getIntLE(16);
    require(input.getLongLE(8) == 0 && nameBytes > 0, NtStatus.INVALID_PARAMETER);
    String text = Utf16.read(input.slice(FIXED_BYTES, nameBytes));
    path = SharePath.parse(text.startsWith("\\") ? text.substring(1) : text);
    require(path.version() == null, NtStatus.MEDIA_WRITE_PROTECTED);
  }

  CompletableFuture<?> rename() {
    open.requireAny(AccessMask.DELETE);
    require(!setting.opens().locks().isDeletePending(open.file()), NtStatus.DELETE_PENDING);
    if (open.isStream() || path.stream() != null) {
      return renameStream();
    }
    return destination()
        .thenCompose(
            end ->
                requireNothingOpenInside()
                    .thenCompose(_ -> move(end.place(), path.names().getLast(), end.file())));
  }

  /**
   * A name that is replaced goes in one step, by a rename from a name that no client would pick.
   */
  CompletableFuture<?> link() {
    require(!open.isDirectory(), NtStatus.FILE_IS_A_DIRECTORY);
    require(!open.isStream() && path.stream() == null, NtStatus.INVALID_PARAMETER);
    require(
        (setting.request().tree().maximalAccess() & AccessMask.WRITE_DATA) != 0,
        NtStatus.ACCESS_DENIED);
    return destination().thenCompose(end -> link(end.place().steps().getLast(), end.file()));
  }

  private CompletableFuture<?> link(Reply.Step to, @Nullable Attributes victim) {
    FileClient user = client.granted(0);
    Handle directory = to.directory();
    if (victim == null || !replace) {
      return user.ask(new FileRequest.Link(directory, to.name(), open.file(), true));
    }
    if (victim.handle().equals(open.file())) {
      return Futures.done();
    }
    FileName spare = FileName.of(".link-" + UUID.randomUUID());
    var rename =
        new FileRequest.Rename(
            directory, spare, directory, path.names().getLast(), open.file(), true, true);
    var undo = new FileRequest.Remove(directory, spare, false, open.file());
    FileClient mover = client.granted(AccessMask.DELETE);
    return requireReplaceable(to, victim)
        .thenCompose(_ -> user.ask(new FileRequest.Link(directory, spare, open.file())))
        .thenCompose(_ -> Futures.andFinally(mover.ask(rename), () -> mover.find(undo)));
  }

  private CompletableFuture<?> renameStream() {
    FileName name = path.stream();
    require(path.names().isEmpty(), NtStatus.SHARING_VIOLATION);
    if (name == null || !open.isStream()) {
      throw new SmbException(NtStatus.NOT_SUPPORTED);
    }
    return NamedStreams.find(client, open.base(), name)
        .thenCompose(
            found ->
                move(open.place(), name, found.map(NamedStreams.Named::attributes).orElse(null)));
  }

  /**
   * Moves the name.
   *
   * @param to a place whose last name is to be spelt as {@code name}
   */
  private CompletableFuture<?> move(Place to, FileName name, @Nullable Attributes victim) {
    var entry = new Reply.Step(Objects.requireNonNull(to.entry()).directory(), name);
    boolean itself = victim != null && victim.handle().equals(open.file());
    boolean replaces = victim != null && !itself;
    return (victim == null || itself ? Futures.done() : requireReplaceable(entry, victim))
        .thenCompose(_ -> CurrentName.of(setting))
        .thenCompose(
            from ->
                client.ask(
                    new FileRequest.Rename(
                        from.directory(),
                        from.name(),
                        entry.directory(),
                        name,
                        open.file(),
                        replaces,
                        true)))
        .thenRun(() -> setting.opens().move(open, to.withEntry(entry)));
  }

  /** Walks to the new name. Its directory must be one that could be opened to add a file. */
  private CompletableFuture<PathWalk.End> destination() {
    require(!path.names().isEmpty(), NtStatus.OBJECT_NAME_INVALID);
    return PathWalk.walk(client, open.shareTop(), path)
        .thenCompose(
            end -> {
              setting.opens().requireRoom(end.place());
              var adding =
                  new OpenRequest(
                      end.place().steps().getLast().directory(),
                      null,
                      open.asked().holder(),
                      AccessMask.WRITE_DATA,
                      OpenRequest.SHARE_READ | OpenRequest.SHARE_WRITE,
                      Set.of(OpenRequest.Option.DIRECTORY),
                      LeaseRequest.NONE);
              return setting
                  .await(locks -> locks.open(adding))
                  .thenCompose(
                      opened -> client.onLoop(setting.opens().locks().close(opened.id(), null)))
                  .thenApply(_ -> end);
            });
  }

  private CompletableFuture<Void> requireReplaceable(Reply.Step name, Attributes victim) {
    require(replace, NtStatus.OBJECT_NAME_COLLISION);
    require(
        victim.type() != FileType.DIRECTORY
            && !open.isDirectory()
            && !FileFacts.has(victim, FileFacts.READ_ONLY),
        NtStatus.ACCESS_DENIED);
    // The name may have gone to another file while a lease was broken.
    var lookup = new FileRequest.Lookup(name.directory(), name.name(), true);
    return requireUnused(victim.handle())
        .thenCompose(_ -> client.onlooker().find(lookup))
        .thenAccept(
            now ->
                require(
                    now.isEmpty() || now.get().file().handle().equals(victim.handle()),
                    NtStatus.ACCESS_DENIED));
  }

  /** Clients know their opens by path, so none may lie below a name that moves. */
  private CompletableFuture<Void> requireNothingOpenInside() {
    return setting
        .attributes()
        .thenCompose(
            file ->
                open.isDirectory() || file.traits().contains(Trait.HAS_STREAMS)
                    ? client.each(openInside(), this::requireUnused)
                    : Futures.done());
  }

  private List<Handle> openInside() {
    Handle moved = open.file();
    Predicate<Open> inside =
        other -> other.place().isBelow(moved) || (other.isStream() && other.base().equals(moved));
    return setting.opens().matching(inside).stream().map(Open::file).distinct().toList();
  }

  private CompletableFuture<Void> requireUnused(Handle file) {
    return setting
        .await(locks -> locks.isInUse(file, open.lock().owner()))
        .thenAccept(used -> require(!used, NtStatus.ACCESS_DENIED));
  }
}
