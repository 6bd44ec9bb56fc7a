package cairn.smb.open;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.Reply;
import cairn.smb.wire.NtStatus;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What an open's writes have left to do: to become durable, and to give the file back the time of
 * writing that the client has fixed (MS-FSA 2.1.5.15.2). Any thread may call it.
 */
public final class Writes {
  private final Handle file;
  private long made;
  private long durable;
  private long verifier;
  private boolean lost;
  private @Nullable Instant fixedTime;
  private @Nullable Instant lastChange;

  Writes(Handle file) {
    this.file = file;
  }

  /** Notes a write that may not be durable yet. */
  public synchronized void unstable(Reply.Written write) {
    lost |= made > durable && write.verifier() != verifier;
    verifier = write.verifier();
    made++;
    changed(write.file().after());
  }

  /** Notes a change to the file's bytes or size. */
  public synchronized void changed(Attributes after) {
    lastChange = after.changed();
  }

  /** Keeps later writes from showing in the file's time; null lets them show again. */
  public synchronized void fixTime(@Nullable Instant time) {
    fixedTime = time;
    lastChange = null;
  }

  /** Puts the fixed time back, unless somebody else has changed the file since. */
  public CompletableFuture<?> restoreTime(FileClient client) {
    FileRequest.SetAttributes restore = takeRestore();
    return restore == null
        ? Futures.done()
        : Futures.unless(client.ask(restore), FileError.MISMATCH);
  }

  /** Makes the file durable. It fails for good if a write of this open may have been lost. */
  public CompletableFuture<?> flush(FileClient client) {
    long covered = count();
    return client
        .ask(new FileRequest.Commit(file))
        .thenAccept(commit -> flushed(covered, commit.verifier()));
  }

  /** Does all that is left. A file that has been deleted meanwhile needs nothing. */
  CompletableFuture<?> finish(FileClient client) {
    CompletableFuture<?> flushed = isDurable() ? Futures.done() : flush(client);
    return Futures.unless(
        flushed.thenCompose(_ -> restoreTime(client)).thenApply(_ -> true), FileError.STALE);
  }

  private synchronized FileRequest.@Nullable SetAttributes takeRestore() {
    Instant guard = lastChange;
    lastChange = null;
    return fixedTime == null || guard == null
        ? null
        : new FileRequest.SetAttributes(file, NewAttributes.NONE.withTimes(null, fixedTime), guard);
  }

  private synchronized long count() {
    return made;
  }

  private synchronized boolean isDurable() {
    return made == durable && !lost;
  }

  private synchronized void flushed(long covered, long verifierNow) {
    lost |= made > durable && verifierNow != verifier;
    require(!lost, NtStatus.UNEXPECTED_IO_ERROR);
    durable = Math.max(durable, covered);
  }
}
