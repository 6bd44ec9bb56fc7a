package cairn.testkit.model;

import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Trait;
import java.time.Instant;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A file of any type. A time is null from when the filer's clock sets it until it is reported. */
final class Node {
  /** Of a qtree whose creation was never answered, or that a snapshot does not tell. */
  static final int UNKNOWN_QTREE = -1;

  final Handle handle;
  final FileType type;
  final SparseData data = new SparseData();
  final Map<FileName, Handle> entries = new LinkedHashMap<>();

  /** Of the entries that have been listed. They must stay so. */
  final Map<FileName, Long> cookies = new HashMap<>();

  /** Of a directory. */
  Handle parent;

  int mode;
  int uid;
  int gid;
  int links;
  int qtree;
  Set<FileFlag> flags = Set.of();
  Set<Trait> traits = Set.of();
  @Nullable Acl acl;
  @Nullable NamedStreams streams;
  int dosAttributes;
  long sizeBytes;
  long device;
  long leastChange;
  @Nullable Instant accessed;
  @Nullable Instant modified;
  @Nullable Instant changed;
  @Nullable Instant created;

  /** Of an exclusive create, for as long as a retry must find the file. */
  @Nullable Long verifier;

  Node(Handle handle, FileType type) {
    this.handle = handle;
    this.type = type;
    this.parent = handle;
    dosAttributes = type == FileType.REGULAR ? Attributes.ARCHIVE : 0;
  }

  /** A file as the filer describes it, without its contents. */
  static Node of(Attributes attributes) {
    Node node = new Node(attributes.handle(), attributes.type());
    node.mode = attributes.mode();
    node.uid = attributes.uid();
    node.gid = attributes.gid();
    node.links = attributes.links();
    node.sizeBytes = node.isDirectory() ? 0 : attributes.sizeBytes();
    node.device = attributes.device();
    node.flags = attributes.flags();
    node.traits = attributes.traits();
    node.dosAttributes = attributes.dosAttributes();
    node.learn(attributes);
    return node;
  }

  Node copy() {
    return copyAs(UnaryOperator.identity());
  }

  /** A copy in which every handle has been mapped. */
  Node copyAs(UnaryOperator<Handle> handles) {
    Node copy = new Node(handles.apply(handle), type);
    copy.data.copyFrom(data);
    entries.forEach((name, child) -> copy.entries.put(name, handles.apply(child)));
    copy.cookies.putAll(cookies);
    copy.parent = handles.apply(parent);
    copy.qtree = qtree;
    copy.mode = mode;
    copy.uid = uid;
    copy.gid = gid;
    copy.links = links;
    copy.sizeBytes = sizeBytes;
    copy.device = device;
    copy.flags = flags;
    copy.traits = traits;
    copy.acl = acl;
    copy.streams = streams == null ? null : streams.copyAs(handles);
    copy.dosAttributes = dosAttributes;
    copy.leastChange = leastChange;
    copy.accessed = accessed;
    copy.modified = modified;
    copy.changed = changed;
    copy.created = created;
    copy.verifier = verifier;
    return copy;
  }

  boolean isDirectory() {
    return type == FileType.DIRECTORY;
  }

  boolean isRegular() {
    return type == FileType.REGULAR;
  }

  boolean isMarked() {
    return flags.contains(FileFlag.WRITE_IN_PLACE);
  }

  boolean isReserved() {
    return flags.contains(FileFlag.RESERVED);
  }

  Map<FileName, Node> streamsByName() {
    return streams == null ? Map.of() : streams.byName();
  }

  /** How many files a quota takes it for: itself, its streams and their directory. */
  int countedFiles() {
    return streams == null ? 1 : 2 + streams.byName().size();
  }

  /** Sets the ACL, and the permission bits that follow from it; or removes it. */
  void protect(@Nullable Acl list) {
    acl = list;
    mode = list == null ? mode : (mode & ~0777) | AccessLists.permissionBits(list, this);
    deriveTraits();
  }

  void attach(NamedStreams named) {
    streams = named;
    deriveTraits();
  }

  private void deriveTraits() {
    Set<Trait> present = EnumSet.of(Trait.HAS_ACL, Trait.HAS_STREAMS);
    present.removeIf(trait -> trait == Trait.HAS_ACL ? acl == null : streams == null);
    traits = present;
  }

  /** Whether the two have the same owner, mode and contents. */
  boolean looksLike(Node other) {
    return List.of(mode, uid, gid, links, sizeBytes, entries)
            .equals(
                List.of(
                    other.mode, other.uid, other.gid, other.links, other.sizeBytes, other.entries))
        && data.difference(other.data) < 0;
  }

  /** Takes over what only the filer can know. From now on it must stay so. */
  void learn(Attributes attributes) {
    accessed = attributes.accessed();
    modified = attributes.modified();
    changed = attributes.changed();
    created = attributes.created();
    leastChange = attributes.change();
  }

  void attributesChanged() {
    changed = null;
    verifier = null;
    leastChange++;
  }

  void contentsChanged() {
    attributesChanged();
    modified = null;
    dosAttributes |= isRegular() ? Attributes.ARCHIVE : 0;
  }

  void write(long offsetBytes, byte[] bytes) {
    data.write(offsetBytes, bytes);
    sizeBytes = Math.max(sizeBytes, offsetBytes + bytes.length);
    contentsChanged();
  }

  void resize(long newSizeBytes) {
    data.zero(newSizeBytes, sizeBytes);
    sizeBytes = newSizeBytes;
    contentsChanged();
  }

  /** How the filer's attributes differ from these; null if they agree. */
  @Nullable String difference(Node actual) {
    String[] names =
        "type mode uid gid links size device flags traits dos atime mtime ctime birth".split(" ");
    @Nullable Object[] wanted = attributes();
    @Nullable Object[] found = actual.attributes();
    for (int i = 0; i < names.length; i++) {
      Object expected = wanted[i];
      if (expected != null && !expected.equals(found[i])) {
        return names[i] + " is " + found[i] + ", and should be " + expected;
      }
    }
    return actual.leastChange < leastChange
        ? "change counter is " + actual.leastChange + ", and should be at least " + leastChange
        : null;
  }

  private @Nullable Object[] attributes() {
    return new @Nullable Object[] {
      type,
      mode,
      uid,
      gid,
      links,
      sizeBytes,
      device,
      flags,
      traits,
      dosAttributes,
      accessed,
      modified,
      changed,
      created
    };
  }

  @Override
  public String toString() {
    return "#" + handle.inode() + "@" + Long.toHexString(handle.volumeId() & 0xffff);
  }
}
