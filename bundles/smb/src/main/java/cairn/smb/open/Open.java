package cairn.smb.open;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.lock.OpenId;
import cairn.api.lock.OpenRequest;
import cairn.smb.call.Attachments;
import cairn.smb.call.SmbTree;
import cairn.smb.wire.FileId;
import cairn.smb.wire.NtStatus;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** An open file, directory or stream: MS-SMB2 3.3.1.10. Any thread may read it. */
public final class Open {
  /** FILE_WRITE_THROUGH, among the bits of the mode. */
  public static final int WRITE_THROUGH = 0x2;

  private final FileId id;
  private final OpenId lock;
  private final OpenRequest asked;
  private final Handle shareTop;
  private final Writes writes;
  private final Attachments attachments = new Attachments();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile @Nullable SmbTree tree;
  private volatile Place place;
  private volatile int mode;
  private volatile long positionBytes;
  private volatile long expectedBytes;

  Open(FileId id, OpenId lock, OpenRequest asked, Handle shareTop, Place place) {
    this.id = id;
    this.lock = lock;
    this.asked = asked;
    this.shareTop = shareTop;
    this.place = place;
    writes = new Writes(lock.file());
  }

  /** It stays the same when the open moves to another tree. */
  public FileId id() {
    return id;
  }

  /** The open in the lock service. */
  public OpenId lock() {
    return lock;
  }

  /** What the lock service was asked for, with the holder, the access and the sharing. */
  public OpenRequest asked() {
    return asked;
  }

  public Handle file() {
    return lock.file();
  }

  /** The file of a stream; otherwise the file itself. */
  public Handle base() {
    return Objects.requireNonNullElse(asked.streamOf(), file());
  }

  public boolean isStream() {
    return asked.streamOf() != null;
  }

  public boolean isDirectory() {
    return asked.options().contains(OpenRequest.Option.DIRECTORY);
  }

  public Handle shareTop() {
    return shareTop;
  }

  /** Null while it is detached, and once it is closed. */
  public @Nullable SmbTree tree() {
    return tree;
  }

  public int granted() {
    return asked.access();
  }

  public boolean hasAny(int access) {
    return (granted() & access) != 0;
  }

  /** Refuses unless it has at least one of some rights. */
  public void requireAny(int access) {
    require(hasAny(access), NtStatus.ACCESS_DENIED);
  }

  public void requireAll(int access) {
    require((access & ~granted()) == 0, NtStatus.ACCESS_DENIED);
  }

  /** Who makes its requests. */
  public Caller caller() {
    return new Caller(asked.holder().credentials(), 0, lock.owner(), granted());
  }

  /** Where it was opened or has renamed itself to. Others may have moved the file since. */
  public Place place() {
    return place;
  }

  /** Whether the last name of its place still leads to its file. */
  public CompletableFuture<Boolean> isAtItsPlace(FileClient client) {
    Reply.Step entry = place.entry();
    if (entry == null) {
      return CompletableFuture.completedFuture(true);
    }
    var lookup = new FileRequest.Lookup(entry.directory(), entry.name(), false);
    return Futures.unless(client.onlooker().ask(lookup), FileError.NOT_FOUND, FileError.STALE)
        .thenApply(found -> found.isPresent() && found.get().file().handle().equals(file()));
  }

  void setPlace(Place value) {
    place = value;
  }

  public Writes writes() {
    return writes;
  }

  /** As FileModeInformation has it. */
  public int mode() {
    return mode;
  }

  public void setMode(int value) {
    mode = value;
  }

  public long positionBytes() {
    return positionBytes;
  }

  public void setPositionBytes(long value) {
    positionBytes = value;
  }

  /** Notes the allocation that the client asks for. It is told it back; nothing is reserved. */
  public void expectBytes(long bytes) {
    expectedBytes = FileFacts.wholeClusters(Math.clamp(bytes, 0, FileService.MAX_FILE_BYTES));
  }

  public long allocatedBytes(Attributes file) {
    return isDirectory() ? 0 : Math.max(expectedBytes, FileFacts.allocatedBytes(file));
  }

  public Attachments attachments() {
    return attachments;
  }

  /** Runs an action as soon as it begins to close, or now if it has. */
  public void onClose(Runnable action) {
    closed.thenRun(action);
  }

  void setTree(@Nullable SmbTree value) {
    tree = value;
  }

  void markClosed() {
    closed.complete(null);
  }
}
