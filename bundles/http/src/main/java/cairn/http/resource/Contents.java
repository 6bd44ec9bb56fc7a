package cairn.http.resource;

import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** Appends to a new file without waiting for the disks, and then makes sure of all of it. */
public final class Contents {
  private final FileClient files;
  private final Handle file;
  private final Set<Long> verifiers = new HashSet<>();
  private long sizeBytes;

  public Contents(FileClient files, Handle file) {
    this.files = files;
    this.file = file;
  }

  public void append(ByteBuffer data) {
    Reply.Written written = files.ask(new FileRequest.Write(file, sizeBytes, data, false));
    verifiers.add(written.verifier());
    sizeBytes += written.lengthBytes();
  }

  /** Leaves a hole up to an offset. */
  public void skipTo(long offsetBytes) {
    sizeBytes = offsetBytes;
  }

  /** Fails if the aggregate has been mounted anew meanwhile, which may have lost a part. */
  public void commit() {
    if (!verifiers.isEmpty()) {
      verifiers.add(files.ask(new FileRequest.Commit(file)).verifier());
    }
    if (verifiers.size() > 1) {
      throw Refusal.of(FileError.TRY_AGAIN);
    }
  }
}
