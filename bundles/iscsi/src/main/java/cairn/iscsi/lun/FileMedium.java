package cairn.iscsi.lun;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileFlag;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.node.Events;
import cairn.api.storage.VolumeInfo;
import cairn.iscsi.scsi.Medium;
import cairn.iscsi.scsi.Sense;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A file as a disk. This is the one place where the file system's errors become sense data. */
final class FileMedium implements Medium {
  private final Services services;
  private final Handle file;
  private volatile Runnable whenResized = () -> {};
  private volatile @Nullable Attributes seen;
  private volatile boolean wasWriteProtected;
  private volatile boolean missing;
  private long probesBegun;
  private long latestProbe;

  FileMedium(Services services, Handle file) {
    this.services = services;
    this.file = file;
  }

  void whenResized(Runnable action) {
    whenResized = action;
  }

  /** Whether its volume has no such file, as after a restore to before it was made. */
  boolean isMissing() {
    return missing;
  }

  @Override
  public long sizeBytes() {
    Attributes attributes = seen;
    return attributes == null ? 0 : attributes.sizeBytes() / BLOCK_BYTES * BLOCK_BYTES;
  }

  /** The file system refuses writes by itself, so only a protected one is looked at again. */
  @Override
  public boolean isWriteProtected() {
    Attributes attributes = seen;
    return wasWriteProtected && attributes != null && services.isReadOnly(attributes);
  }

  @Override
  public boolean isThin() {
    Attributes attributes = seen;
    return attributes == null || !attributes.flags().contains(FileFlag.RESERVED);
  }

  @Override
  public CompletableFuture<?> probe() {
    long number;
    synchronized (this) {
      number = ++probesBegun;
    }
    return submit(new FileRequest.GetAttributes(file), Sense.UNRECOVERED_READ_ERROR)
        .thenAccept(attributes -> saw(attributes, number));
  }

  @Override
  public CompletableFuture<?> read(long offsetBytes, ByteBuffer into) {
    int bytes = into.remaining();
    return submit(new FileRequest.Read(file, offsetBytes, into), Sense.UNRECOVERED_READ_ERROR)
        .thenAccept(data -> requireWhole(data.lengthBytes(), bytes));
  }

  @Override
  public CompletableFuture<?> write(long offsetBytes, ByteBuffer data) {
    return submit(new FileRequest.Write(file, offsetBytes, data, true), Sense.WRITE_ERROR);
  }

  @Override
  public CompletableFuture<Integer> compareAndWrite(
      long offsetBytes, ByteBuffer expected, ByteBuffer data) {
    var request = new FileRequest.CompareAndWrite(file, offsetBytes, expected, data);
    return submit(request, Sense.WRITE_ERROR).thenApply(Reply.Compared::firstDifference);
  }

  @Override
  public CompletableFuture<?> unmap(long offsetBytes, long lengthBytes) {
    return submit(new FileRequest.Punch(file, offsetBytes, lengthBytes), Sense.WRITE_ERROR);
  }

  @Override
  public CompletableFuture<Long> seek(long offsetBytes, boolean hole) {
    return submit(new FileRequest.Seek(file, offsetBytes, hole), Sense.UNRECOVERED_READ_ERROR);
  }

  @Override
  public CompletableFuture<?> copy(
      long offsetBytes, Medium source, long sourceOffsetBytes, ByteBuffer scratch) {
    int bytes = scratch.remaining();
    if (source instanceof FileMedium other && other.file.volumeId() == file.volumeId()) {
      var share =
          new FileRequest.CloneRange(file, offsetBytes, other.file, sourceOffsetBytes, bytes);
      return submit(share, Sense.WRITE_ERROR)
          .thenAccept(done -> requireWhole(done.lengthBytes(), bytes));
    }
    return source.read(sourceOffsetBytes, scratch).thenCompose(_ -> write(offsetBytes, scratch));
  }

  /** A restore may have made the file shorter since it was last seen. */
  private static void requireWhole(long doneBytes, long wantedBytes) {
    if (doneBytes < wantedBytes) {
      throw Sense.LBA_OUT_OF_RANGE.refusal();
    }
  }

  private void saw(Attributes attributes, long probe) {
    boolean resized;
    synchronized (this) {
      if (probe < latestProbe) {
        return;
      }
      latestProbe = probe;
      resized = seen != null && seen.sizeBytes() != attributes.sizeBytes();
      seen = attributes;
      missing = false;
    }
    wasWriteProtected = services.isReadOnly(attributes);
    if (resized) {
      whenResized.run();
    }
  }

  private <R> CompletableFuture<R> submit(FileRequest<R> request, Sense ifDamaged) {
    return services
        .files()
        .submit(Caller.GUARDIAN, request)
        .exceptionally(
            failure -> {
              Throwable cause =
                  failure instanceof CompletionException ? failure.getCause() : failure;
              throw cause instanceof FileException refused
                  ? explain(refused.error(), ifDamaged).refusal()
                  : new CompletionException(cause);
            });
  }

  private Sense explain(FileError error, Sense ifDamaged) {
    return switch (error) {
      case NO_SPACE, QUOTA_EXCEEDED -> {
        reportFull();
        yield Sense.SPACE_ALLOCATION_FAILED;
      }
      case STALE -> {
        missing = true;
        yield Sense.LOGICAL_UNIT_NOT_SUPPORTED;
      }
      case READ_ONLY -> Sense.WRITE_PROTECTED;
      case TRY_AGAIN -> Sense.BECOMING_READY;
      case IO -> ifDamaged;
      default -> Sense.INTERNAL_TARGET_FAILURE;
    };
  }

  private void reportFull() {
    String volume = services.volumes().find(file.volumeId()).map(VolumeInfo::name).orElse("");
    services
        .events()
        .report(
            Events.Severity.ERROR,
            "iscsi.lun.full",
            "A LUN in volume %s refused a write for lack of space; see 'df' and 'quota report'."
                .formatted(volume));
  }
}
