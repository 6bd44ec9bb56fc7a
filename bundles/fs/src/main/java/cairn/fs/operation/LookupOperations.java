package cairn.fs.operation;

import static cairn.fs.operation.Context.require;

import cairn.api.coherence.AccessArbiter;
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
import cairn.fs.directory.Directory;
import cairn.fs.directory.DirectoryEntry;
import cairn.fs.format.DamagedException;
import cairn.fs.format.Inode;
import cairn.fs.format.ReservedInodes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The requests that read a directory. */
final class LookupOperations {
  static final int MAX_ENTRIES = 4096;
  static final long DOT_COOKIE = 1;
  static final long DOT_DOT_COOKIE = 2;
  private static final long SNAPSHOTS_COOKIE = 3;

  private LookupOperations() {}

  static Reply.Found lookup(Context context, FileRequest.Lookup request) {
    Directory directory = context.directory(request.handle(), Right.EXECUTE);
    NameRules.check(context, request.name());
    Inode inode = directory.file().inode();
    if (leadsToSnapshots(context, inode, request.name())) {
      return new Reply.Found(
          SnapshotDirectory.attributes(context, inode), context.attributes(inode), request.name());
    }
    DirectoryEntry entry = resolve(directory, request.name(), request.ignoreCase());
    Inode found = context.file(entry.inode()).inode();
    context.use(found, AccessArbiter.Kind.STAT);
    return new Reply.Found(context.attributes(found), context.attributes(inode), entry.name());
  }

  static Reply.Listing list(Context context, FileRequest.ReadDirectory request) {
    Directory directory = context.directory(request.handle(), Right.READ);
    long after = request.afterCookie();
    require(after >= 0 && request.maxEntries() >= 0, FileError.INVALID);
    int max = Math.min(request.maxEntries(), MAX_ENTRIES);
    Inode inode = directory.file().inode();
    List<DirectoryEntry> entries = new ArrayList<>();
    if (after < DOT_COOKIE) {
      entries.add(
          new DirectoryEntry(NameRules.DOT, inode.number(), FileType.DIRECTORY, DOT_COOKIE));
    }
    if (after < DOT_DOT_COOKIE) {
      long parent = inode.get(Inode.Field.PARENT);
      entries.add(
          new DirectoryEntry(NameRules.DOT_DOT, parent, FileType.DIRECTORY, DOT_DOT_COOKIE));
    }
    boolean anySnapshot = !context.transaction().view().stored().snapshots().isEmpty();
    if (after < SNAPSHOTS_COOKIE
        && request.withSnapshots()
        && anySnapshot
        && request.handle().snapshotId() == 0) {
      entries.add(
          new DirectoryEntry(
              FileName.SNAPSHOTS, inode.number(), FileType.DIRECTORY, SNAPSHOTS_COOKIE));
    }
    boolean end =
        entries.size() <= max && directory.list(after, max, context.role() == Role.MIRROR, entries);
    boolean describe = request.withAttributes() && context.rights().allows(inode, Right.EXECUTE);
    return new Reply.Listing(
        context.attributes(inode),
        replies(context, inode, entries.subList(0, Math.min(max, entries.size())), describe),
        end);
  }

  /** Whether a name stands for the directory's own {@code .snapshot}. */
  private static boolean leadsToSnapshots(Context context, Inode directory, FileName name) {
    return context.transaction().view().snapshotId() == 0
        ? name.equals(FileName.SNAPSHOTS) && !directory.has(Inode.STREAM_FLAG)
        : name.equals(NameRules.DOT_DOT) && directory.number() == ReservedInodes.ROOT;
  }

  private static DirectoryEntry resolve(Directory directory, FileName name, boolean ignoreCase) {
    if (name.equals(NameRules.DOT)) {
      return new DirectoryEntry(name, directory.number(), FileType.DIRECTORY, DOT_COOKIE);
    }
    if (name.equals(NameRules.DOT_DOT)) {
      long parent = directory.file().inode().get(Inode.Field.PARENT);
      return new DirectoryEntry(name, parent, FileType.DIRECTORY, DOT_DOT_COOKIE);
    }
    DirectoryEntry entry = directory.find(name, ignoreCase);
    if (entry == null) {
      throw new FileException(FileError.NOT_FOUND);
    }
    return entry;
  }

  /** Asks for all the inodes that are not in memory at once, rather than one in each attempt. */
  private static List<Reply.Entry> replies(
      Context context, Inode directory, List<DirectoryEntry> entries, boolean describe) {
    List<Reply.Entry> replies = new ArrayList<>(entries.size());
    List<Fetch> wanted = new ArrayList<>();
    for (DirectoryEntry entry : entries) {
      try {
        boolean toSnapshots = leadsToSnapshots(context, directory, entry.name());
        Attributes attributes = null;
        if (describe) {
          attributes =
              toSnapshots
                  ? SnapshotDirectory.attributes(context, directory)
                  : attributes(context, entry.inode());
        }
        long snapshotId =
            toSnapshots ? Handle.SNAPSHOT_DIRECTORY : context.transaction().view().snapshotId();
        replies.add(
            new Reply.Entry(
                entry.name(), snapshotId, entry.inode(), entry.type(), entry.cookie(), attributes));
      } catch (CacheMiss miss) {
        wanted.addAll(miss.wanted());
      }
    }
    if (!wanted.isEmpty()) {
      throw new CacheMiss(wanted);
    }
    return replies;
  }

  private static @Nullable Attributes attributes(Context context, long inode) {
    try {
      return context.attributes(context.transaction().view().inode(inode));
    } catch (DamagedException _) {
      return null;
    }
  }
}
