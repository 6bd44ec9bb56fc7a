package cairn.fs.operation;

import cairn.api.coherence.Ancestry;
import cairn.api.coherence.Change;
import cairn.api.coherence.Change.Aspect;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.Right;
import cairn.fs.format.Inode;
import cairn.fs.format.Inode.Field;
import cairn.fs.format.Inode.Small;
import cairn.fs.format.ReservedInodes;
import cairn.fs.volume.StagedFile;
import cairn.fs.volume.Transaction;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What a finished transaction has to tell watches, and their way up from a file. */
public final class Notices implements Ancestry {
  private final Context context;
  private final Context before;

  public Notices(Context context) {
    this.context = context;
    before = context.in(new Transaction(context.transaction().view()));
  }

  /** The changes to names that were noted, then those to files that have no other. */
  public List<Change> changes() {
    List<Change> changes = new ArrayList<>();
    Set<Long> explained = new HashSet<>();
    for (Change change : context.transaction().nameChanges()) {
      switch (change) {
        case Change.Added(Change.Entry entry) -> changes.add(name(entry, true, change, explained));
        case Change.Removed(Change.Entry entry) ->
            changes.add(name(entry, false, change, explained));
        case Change.Renamed(Change.Entry from, Change.Entry to) ->
            Stream.of(name(from, false, change, explained), name(to, true, change, explained))
                .distinct()
                .forEach(changes::add);
        default -> changes.add(change);
      }
    }
    List<StagedFile> changed =
        context.transaction().files().stream()
            .filter(
                file -> file.isChanged() && file.original().isVisible() && file.inode().isVisible())
            .toList();
    for (StagedFile file : changed) {
      if (file.inode().has(Inode.STREAM_FLAG) && !file.inode().isDirectory()) {
        stream(file, changes, explained);
      }
    }
    for (StagedFile file : changed) {
      Inode inode = file.inode();
      Set<Aspect> aspects = aspects(file.original(), inode);
      if (!aspects.isEmpty()
          && !inode.has(Inode.STREAM_FLAG)
          && !explained.contains(inode.number())) {
        changes.add(new Change.Modified(inode.number(), inode.isDirectory(), aspects));
      }
    }
    return changes;
  }

  @Override
  public List<Link> links(long inode) {
    if (inode == ReservedInodes.ROOT) {
      return List.of();
    }
    return new Links(before)
        .names(before.file(inode).inode()).stream()
            .map(key -> new Link(key.second(), key.third()))
            .toList();
  }

  @Override
  public FileName name(Link link) {
    return before.directory(link.directory()).entryAt(link.cookie()).name();
  }

  @Override
  public long generation(long inode) {
    return before.file(inode).inode().get(Field.GENERATION);
  }

  @Override
  public boolean mayList(Credentials user, long directory) {
    var theirs = new Context(before.transaction(), Caller.of(user), before.surroundings(), 0);
    Inode inode = before.file(directory).inode();
    return theirs.rights().allows(inode, Right.READ)
        && theirs.rights().allows(inode, Right.EXECUTE);
  }

  /** A change to a name, as a change to a stream if it is one. */
  private Change name(Change.Entry entry, boolean added, Change change, Set<Long> explained) {
    Inode directory = context.file(entry.directory()).inode();
    long file = Streams.fileOf(context, directory).number();
    explained.add(file);
    if (!directory.has(Inode.STREAM_FLAG)) {
      return change;
    }
    return added
        ? new Change.StreamAdded(file, entry.name())
        : new Change.StreamRemoved(file, entry.name());
  }

  private void stream(StagedFile stream, List<Change> changes, Set<Long> explained) {
    Inode old = stream.original();
    if (old.get(Field.MODIFIED) != stream.inode().get(Field.MODIFIED)) {
      long file = Streams.fileOf(context, old).number();
      explained.add(file);
      FileName name = name(new Link(old.get(Field.PARENT), old.get(Field.COOKIE)));
      changes.add(
          new Change.StreamModified(file, name, old.sizeBytes() != stream.inode().sizeBytes()));
    }
  }

  private static Set<Aspect> aspects(Inode before, Inode after) {
    Set<Aspect> aspects = EnumSet.allOf(Aspect.class);
    aspects.removeIf(
        aspect ->
            switch (aspect) {
              case SIZE -> before.sizeBytes() == after.sizeBytes();
              case MODIFIED_TIME -> before.get(Field.MODIFIED) == after.get(Field.MODIFIED);
              case ACCESSED_TIME -> before.get(Field.ACCESSED) == after.get(Field.ACCESSED);
              case CREATED_TIME -> before.get(Field.CREATED) == after.get(Field.CREATED);
              case DOS_ATTRIBUTES ->
                  before.get(Small.DOS_ATTRIBUTES) == after.get(Small.DOS_ATTRIBUTES);
              case SECURITY ->
                  before.mode() == after.mode()
                      && before.get(Small.UID) == after.get(Small.UID)
                      && before.get(Small.GID) == after.get(Small.GID)
                      && before.get(Field.ACL) == after.get(Field.ACL);
            });
    return aspects;
  }
}
