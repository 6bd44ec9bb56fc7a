package cairn.fs.operation;

import static cairn.fs.operation.Context.require;
import static cairn.fs.operation.LookupOperations.DOT_COOKIE;
import static cairn.fs.operation.LookupOperations.DOT_DOT_COOKIE;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.fs.cache.CacheMiss;
import cairn.fs.cache.Fetch;
import cairn.fs.format.Blocks;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.SnapshotRecord;
import cairn.fs.layer.StoredVolume;
import cairn.fs.volume.VolumeView;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The {@code .snapshot} of a live directory. It is stored nowhere: its entries are that directory
 * as each snapshot has it. It is open to all, since each entry has its own mode.
 */
final class SnapshotDirectory {
  private static final int MODE = 0555;

  private final Context context;
  private final VolumeView view;
  private final Inode directory;

  private SnapshotDirectory(Context context, Handle handle) {
    this.context = context;
    view = context.transaction().view();
    directory =
        context.file(new Handle(handle.volumeId(), 0, handle.inode(), handle.generation())).inode();
    require(directory.isDirectory(), FileError.STALE);
  }

  /** Answers a request that changes nothing. */
  static Object run(Context context, FileRequest<?> request) {
    var snapshots = new SnapshotDirectory(context, request.handle());
    Attributes own = attributes(context, snapshots.directory);
    return switch (request) {
      case FileRequest.GetAttributes _ -> own;
      case FileRequest.Access access -> new Reply.Granted(own, withoutWrite(access.wanted()));
      case FileRequest.Lookup lookup ->
          new Reply.Found(snapshots.find(lookup.name(), own), own, lookup.name());
      case FileRequest.ReadDirectory list -> snapshots.list(list, own);
      case FileRequest.WasDone _ -> false;
      case FileRequest.GetAcl _ -> new Reply.Security(own, null);
      case FileRequest.GetRights _ ->
          new Reply.Rights(
              own,
              AccessMask.specific(AccessMask.GENERIC_READ | AccessMask.GENERIC_EXECUTE),
              false);
      case FileRequest.Streams _ -> throw new FileException(FileError.NOT_FOUND);
      case FileRequest.GetSpace _ -> SpaceOperation.space(context, snapshots.directory, own);
      case FileRequest.ReadLink _ -> throw new FileException(FileError.INVALID);
      default -> throw new FileException(FileError.IS_DIRECTORY);
    };
  }

  static Attributes attributes(Context context, Inode directory) {
    StoredVolume volume = context.transaction().view().stored();
    long changed = volume.record().history().changed();
    Instant time = Times.toInstant(Math.max(changed, directory.get(Inode.Field.CREATED)));
    var handle =
        new Handle(
            volume.label().id(),
            Handle.SNAPSHOT_DIRECTORY,
            directory.number(),
            directory.get(Inode.Field.GENERATION));
    // One link tells find that the count says nothing about subdirectories.
    return new Attributes(
        handle,
        FileType.DIRECTORY,
        MODE,
        1,
        0,
        0,
        Blocks.BYTES,
        0,
        0,
        time,
        time,
        time,
        time,
        changed,
        0,
        Set.of());
  }

  private static Set<Right> withoutWrite(Set<Right> wanted) {
    Set<Right> rights = EnumSet.of(Right.READ, Right.EXECUTE);
    rights.retainAll(wanted);
    return rights;
  }

  private Attributes find(FileName name, Attributes own) {
    NameRules.check(context, name);
    if (name.equals(NameRules.DOT)) {
      return own;
    }
    if (name.equals(NameRules.DOT_DOT)) {
      return context.attributes(directory);
    }
    SnapshotRecord snapshot = view.stored().snapshots().named(name.toString());
    Attributes found = snapshot == null ? null : within(snapshot);
    if (found == null) {
      throw new FileException(FileError.NOT_FOUND);
    }
    return found;
  }

  private Reply.Listing list(FileRequest.ReadDirectory request, Attributes own) {
    long after = request.afterCookie();
    require(after >= 0 && request.maxEntries() >= 0, FileError.INVALID);
    int max = Math.min(request.maxEntries(), LookupOperations.MAX_ENTRIES);
    List<Reply.Entry> entries = new ArrayList<>();
    if (after < DOT_COOKIE) {
      entries.add(entry(request, NameRules.DOT, own, DOT_COOKIE));
    }
    if (after < DOT_DOT_COOKIE) {
      entries.add(entry(request, NameRules.DOT_DOT, context.attributes(directory), DOT_DOT_COOKIE));
    }
    List<Fetch> wanted = new ArrayList<>();
    var later = view.stored().snapshots().byId().tailMap(after - DOT_DOT_COOKIE, false);
    for (SnapshotRecord snapshot : later.values()) {
      if (entries.size() + wanted.size() > max) {
        break;
      }
      try {
        Attributes found = within(snapshot);
        if (found != null) {
          FileName name = FileName.of(snapshot.label().name());
          entries.add(entry(request, name, found, DOT_DOT_COOKIE + snapshot.id()));
        }
      } catch (CacheMiss miss) {
        wanted.addAll(miss.wanted());
      } catch (DamagedException _) {
        // The other snapshots are listed, and a lookup of this one reports the damage.
      }
    }
    if (!wanted.isEmpty()) {
      throw new CacheMiss(wanted);
    }
    return new Reply.Listing(
        own, entries.subList(0, Math.min(max, entries.size())), entries.size() <= max);
  }

  /** The directory as a snapshot has it, if that does. */
  private @Nullable Attributes within(SnapshotRecord snapshot) {
    VolumeView then = view.snapshot(snapshot.id());
    Inode inode = then == null ? null : then.inode(directory.number());
    boolean same =
        inode != null && inode.get(Inode.Field.GENERATION) == directory.get(Inode.Field.GENERATION);
    return inode != null && same ? Descriptions.of(view.stored(), snapshot.id(), inode) : null;
  }

  private static Reply.Entry entry(
      FileRequest.ReadDirectory request, FileName name, Attributes attributes, long cookie) {
    Handle handle = attributes.handle();
    return new Reply.Entry(
        name,
        handle.snapshotId(),
        handle.inode(),
        FileType.DIRECTORY,
        cookie,
        request.withAttributes() ? attributes : null);
  }
}
