package cairn.smb.create;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenRequest;
import cairn.api.lock.OpenRequest.Option;
import cairn.api.lock.Opened;
import cairn.smb.call.SmbRequest;
import cairn.smb.create.CreateReply.Action;
import cairn.smb.name.SharePath;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.LockWaits;
import cairn.smb.open.NamedStreams;
import cairn.smb.open.Open;
import cairn.smb.open.PathWalk;
import cairn.smb.open.Place;
import cairn.smb.open.SymbolicLinks;
import cairn.smb.open.Target;
import cairn.smb.wire.NtStatus;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One CREATE, from its path to its open. */
final class Opening {
  /** How often the name may change hands under a request before that is refused. */
  private static final int MAX_ATTEMPTS = 8;

  private final Create.Tools tools;
  private final SmbRequest request;
  private final CreateRequest create;
  private final CreateReply reply;
  private final FileClient client;
  private final SharePath path;
  private final Disposition disposition;
  private final Access access;
  private final Contents contents;

  Opening(Create.Tools tools, SmbRequest request, CreateRequest create, CreateReply reply) {
    this.tools = tools;
    this.request = request;
    this.create = create;
    this.reply = reply;
    client = tools.opens().client(request);
    path = create.checkedPath();
    disposition = create.disposition();
    access = new Access(request, create, path.stream() != null);
    contents = new Contents(create, tools.descriptors(), this::requireUnused);
  }

  /** Finds or makes the file, and opens it. */
  CompletableFuture<Open> open() {
    return attempt(1);
  }

  /** Empties the file if that was asked, and answers the contexts that ask about it. */
  CompletableFuture<?> prepare(Open open) {
    open.setMode(create.mode());
    if (create.context("QFid") != null) {
      reply
          .context("QFid")
          .writeLongLE(FileFacts.fileId(open.base()))
          .writeLongLE(open.file().volumeId())
          .writeZero(2 * Long.BYTES);
    }
    CompletableFuture<?> filled =
        contents.fill(tools.opens().client(request, open), open, reply.action());
    if (create.context("MxAc") == null) {
      return filled;
    }
    return filled
        .thenCompose(_ -> client.ask(access.question(open.base(), open.place())))
        .thenAccept(
            rights -> reply.context("MxAc").writeIntLE(0).writeIntLE(access.maximal(rights)));
  }

  private CompletableFuture<Open> attempt(int number) {
    return Futures.attempt(() -> tools.versions().walk(client, request.tree().root(), path))
        .thenCompose(this::arrive)
        .exceptionallyCompose(
            failure ->
                number < MAX_ATTEMPTS && isOvertaken(failure)
                    ? attempt(number + 1)
                    : CompletableFuture.failedFuture(failure));
  }

  /** Whether somebody else made or deleted the file after it was looked up. */
  private static boolean isOvertaken(Throwable failure) {
    return Futures.cause(failure) instanceof FileException refusal
        && (refusal.error() == FileError.EXISTS || refusal.error() == FileError.STALE);
  }

  private CompletableFuture<Open> arrive(PathWalk.End end) {
    tools.opens().requireRoom(end.place());
    Attributes file = end.file();
    if (file == null) {
      return makeFile(end.place());
    }
    if (file.type() == FileType.SYMBOLIC_LINK && !create.has(CreateRequest.OPEN_REPARSE_POINT)) {
      require(disposition != Disposition.CREATE, NtStatus.OBJECT_NAME_COLLISION);
      return SymbolicLinks.stopAt(client, file.handle(), "");
    }
    requireStaying(file.handle());
    FileName stream = path.stream();
    if (stream == null) {
      return openExisting(new Target(end.place(), file));
    }
    require(
        file.type() == FileType.REGULAR || file.type() == FileType.DIRECTORY,
        NtStatus.OBJECT_NAME_NOT_FOUND);
    return NamedStreams.find(client, file.handle(), stream)
        .thenCompose(
            found ->
                found.isPresent()
                    ? openExisting(target(end.place(), file.handle(), found.get()))
                    : addStream(end.place(), file.handle(), stream));
  }

  private CompletableFuture<Open> openExisting(Target target) {
    require(disposition != Disposition.CREATE, NtStatus.OBJECT_NAME_COLLISION);
    if (target.isDirectory()) {
      require(
          !create.has(CreateRequest.NON_DIRECTORY) && !path.dataOnly(),
          NtStatus.FILE_IS_A_DIRECTORY);
      require(!disposition.overwrites(), NtStatus.INVALID_PARAMETER);
    } else {
      require(!create.has(CreateRequest.DIRECTORY), NtStatus.NOT_A_DIRECTORY);
    }
    Reply.Step entry = target.place().entry();
    require(entry != null || !create.has(CreateRequest.DELETE_ON_CLOSE), NtStatus.CANNOT_DELETE);
    Action action = Action.OPENED;
    if (disposition.overwrites()) {
      contents.checkOverwrite(target);
      action = disposition == Disposition.SUPERSEDE ? Action.SUPERSEDED : Action.OVERWRITTEN;
    }
    reply.setAction(action);
    return client
        .onLoop(entry == null ? Futures.done() : tools.births().over(entry))
        .thenCompose(_ -> client.ask(access.question(target.base(), target.place())))
        .thenCompose(
            rights ->
                admit(
                    target,
                    access.toExisting(rights, disposition.overwrites()),
                    tools.caching().wish(request, create, target.file().handle())));
  }

  private CompletableFuture<Open> makeFile(Place place) {
    require(disposition.creates(), NtStatus.OBJECT_NAME_NOT_FOUND);
    Reply.Step entry = place.steps().getLast();
    requireStaying(entry.directory());
    int granted = access.toNew();
    LeaseRequest lease = tools.caching().wish(request, create, null);
    FileName stream = path.stream();
    reply.setAction(Action.CREATED);
    Function<Attributes, CompletableFuture<Open>> then =
        file ->
            stream == null
                ? admit(new Target(place, file), granted, lease)
                : makeStream(place, file.handle(), stream, granted, lease);
    return tools
        .births()
        .during(
            client,
            entry,
            () ->
                client
                    .ask(contents.newFile(entry))
                    .thenApply(Reply.Linked::file)
                    .thenCompose(then));
  }

  private CompletableFuture<Open> addStream(Place place, Handle file, FileName name) {
    require(disposition.creates(), NtStatus.OBJECT_NAME_NOT_FOUND);
    reply.setAction(Action.CREATED);
    return client
        .ask(access.question(file, place))
        .thenCompose(
            rights ->
                makeStream(
                    place,
                    file,
                    name,
                    access.toExisting(rights, true),
                    tools.caching().wish(request, create, null)));
  }

  private CompletableFuture<Open> makeStream(
      Place place, Handle file, FileName name, int granted, LeaseRequest lease) {
    return NamedStreams.create(client, file, name, false)
        .thenCompose(stream -> admit(target(place, file, stream), granted, lease));
  }

  private CompletableFuture<Open> admit(Target target, int granted, LeaseRequest lease) {
    Set<Option> options = EnumSet.noneOf(Option.class);
    if (target.isDirectory()) {
      options.add(Option.DIRECTORY);
    }
    if (disposition.overwrites() && reply.action() != Action.CREATED) {
      options.add(Option.OVERWRITE);
    }
    if (create.has(CreateRequest.DELETE_ON_CLOSE)) {
      options.add(Option.DELETE_ON_CLOSE);
    }
    String address = request.connection().client().getAddress().getHostAddress();
    var asked =
        new OpenRequest(
            target.file().handle(),
            target.isStream() ? target.base() : null,
            new OpenRequest.Holder("smb", address, client.caller().credentials()),
            granted,
            create.sharing(),
            options,
            lease);
    return LockWaits.await(request, tools.opens().locks().open(asked))
        .thenCompose(opened -> enter(target, asked, opened));
  }

  /** The name may have gone to another file since it was looked up, as during a lease's break. */
  private CompletableFuture<Open> enter(Target target, OpenRequest asked, Opened opened) {
    Open open = tools.opens().add(request.tree(), opened.id(), asked, target.place());
    return Futures.attempt(
            () -> {
              tools.caching().opened(request, create, open, opened, reply);
              return open.isAtItsPlace(client)
                  .thenApply(
                      there -> {
                        if (!there) {
                          throw new FileException(FileError.STALE);
                        }
                        return open;
                      });
            })
        .exceptionallyCompose(failure -> request.onLoop(tools.opens().abandon(open, failure)));
  }

  private CompletableFuture<?> requireUnused(NamedStreams.Named stream) {
    Handle file = stream.attributes().handle();
    return LockWaits.await(request, tools.opens().locks().isInUse(file, LockService.NO_OPEN_YET))
        .thenAccept(used -> require(!used, NtStatus.SHARING_VIOLATION));
  }

  private void requireStaying(Handle file) {
    require(!tools.opens().locks().isDeletePending(file), NtStatus.DELETE_PENDING);
  }

  private static Target target(Place place, Handle file, NamedStreams.Named stream) {
    return new Target(place.withStream(stream.entry()), stream.attributes(), file);
  }
}
