package cairn.fs.operation;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import cairn.fs.layer.Effect;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The way from a request to its code. */
public final class Operations {
  /** What a request needs of its volume. */
  public enum Kind {
    /** It changes nothing. */
    READS,
    /** It changes nothing, and is answered once what came before it is durable. */
    FLUSHES,
    /** It is answered as soon as it has taken effect. */
    CHANGES_UNSTABLY,
    /** It is answered once it is durable. */
    CHANGES;

    public boolean changes() {
      return this == CHANGES || this == CHANGES_UNSTABLY;
    }

    public boolean flushes() {
      return this == CHANGES || this == FLUSHES;
    }
  }

  private Operations() {}

  /** A mirror makes its changes durable itself, many at a time. */
  public static Kind kind(Role role, FileRequest<?> request) {
    Kind kind = kind(request);
    return role == Role.MIRROR && kind == Kind.CHANGES ? Kind.CHANGES_UNSTABLY : kind;
  }

  private static Kind kind(FileRequest<?> request) {
    return switch (request) {
      case FileRequest.Write write -> write.stable() ? Kind.CHANGES : Kind.CHANGES_UNSTABLY;
      case FileRequest.Commit _ -> Kind.FLUSHES;
      case FileRequest.Streams streams -> streams.create() ? Kind.CHANGES : Kind.READS;
      case FileRequest.GetAttributes _,
          FileRequest.Read _,
          FileRequest.Lookup _,
          FileRequest.Access _,
          FileRequest.ReadDirectory _,
          FileRequest.ReadLink _,
          FileRequest.Seek _,
          FileRequest.GetAcl _,
          FileRequest.GetRights _,
          FileRequest.Locate _,
          FileRequest.WasDone _,
          FileRequest.GetSpace _ ->
          Kind.READS;
      default -> Kind.CHANGES;
    };
  }

  // The compiler cannot see that each case's reply is the R of its request.
  @SuppressWarnings("unchecked")
  public static <R> R run(Context context, FileRequest<R> request) {
    long snapshotId = request.handle().snapshotId();
    Context.require(snapshotId == 0 || !kind(request).changes(), FileError.READ_ONLY);
    Context found = context.reach(request.handle());
    if (context.who().equals(Caller.UNDOING)) {
      found.transaction().markUndoing();
    }
    Context.require(
        found.transaction().view().imageId() == 0 || !kind(request).changes(), FileError.READ_ONLY);
    return (R)
        (snapshotId == Handle.SNAPSHOT_DIRECTORY
            ? SnapshotDirectory.run(found, request)
            : Retries.run(found.opened(subject(request)), request, Operations::dispatch));
  }

  /** The file for which a caller's grant counts. */
  private static @Nullable Handle subject(FileRequest<?> request) {
    return switch (request) {
      case FileRequest.Remove remove -> remove.expected();
      case FileRequest.Rename rename -> rename.expected();
      default -> request.handle();
    };
  }

  private static Object dispatch(Context context, FileRequest<?> request) {
    return switch (request) {
      case FileRequest.WasDone _ -> Retries.wasDone(context);
      case FileRequest.GetAttributes get -> AttributeOperations.get(context, get);
      case FileRequest.GetAcl get -> AttributeOperations.acl(context, get);
      case FileRequest.GetRights get -> AttributeOperations.rights(context, get);
      case FileRequest.Locate locate -> Paths.locate(context, locate);
      case FileRequest.Streams streams -> Streams.open(context, streams);
      case FileRequest.Read read -> DataOperations.read(context, read);
      case FileRequest.Write write -> DataOperations.write(context, write);
      case FileRequest.Commit commit -> DataOperations.commit(context, commit);
      case FileRequest.Lookup lookup -> LookupOperations.lookup(context, lookup);
      case FileRequest.Access access -> AttributeOperations.access(context, access);
      case FileRequest.Create create -> CreateOperation.create(context, create);
      case FileRequest.SetAttributes set -> AttributeOperations.set(context, set);
      case FileRequest.SetFlags set -> FlagOperations.set(context, set);
      case FileRequest.CopyAttributes copy -> FlagOperations.copyAttributes(context, copy);
      case FileRequest.ReadDirectory list -> LookupOperations.list(context, list);
      case FileRequest.ReadLink read -> DataOperations.readLink(context, read);
      case FileRequest.Remove remove -> NameOperations.remove(context, remove);
      case FileRequest.Rename rename -> NameOperations.rename(context, rename);
      case FileRequest.Link link -> NameOperations.link(context, link);
      case FileRequest.CompareAndWrite swap -> DataOperations.compareAndWrite(context, swap);
      case FileRequest.Allocate allocate -> DataOperations.allocate(context, allocate);
      case FileRequest.Punch punch -> DataOperations.punch(context, punch);
      case FileRequest.Seek seek -> DataOperations.seek(context, seek);
      case FileRequest.CloneRange clone -> SharingOperations.cloneRange(context, clone);
      case FileRequest.CloneFile clone -> SharingOperations.cloneFile(context, clone);
      case FileRequest.CloneContents clone -> SharingOperations.cloneContents(context, clone);
      case FileRequest.GetSpace space -> SpaceOperation.space(context, space);
    };
  }

  /** The inodes with which a volume begins. */
  public static List<Effect> emptyVolume(Instant now) {
    Inode root =
        CreateOperation.newInode(
            ReservedInodes.ROOT,
            FileType.DIRECTORY,
            ReservedInodes.ROOT_GENERATION,
            Times.toNanos(now));
    root.set(Inode.Small.LINKS, 2);
    root.set(Inode.Field.PARENT, ReservedInodes.ROOT);
    return List.of(
        new Effect.PutInode(Inode.metafile(ReservedInodes.INODE_MAP), 0),
        new Effect.PutInode(root, 1),
        new Effect.PutInode(Inode.metafile(ReservedInodes.ALTERNATE_NAMES), 0));
  }
}
