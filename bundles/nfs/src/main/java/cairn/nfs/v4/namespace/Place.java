package cairn.nfs.v4.namespace;

import cairn.api.fs.Caller;
import cairn.api.fs.Handle;
import cairn.nfs.export.Rules;
import cairn.nfs.export.SealedExport;
import java.nio.ByteBuffer;
import java.util.Optional;

/** What a handle has been found to mean. */
public sealed interface Place {
  Handle file();

  /** As a client holds it. */
  byte[] toBytes();

  /** A file, and what its export lets the client do. */
  record Exported(SealedExport issuer, Rules.Admission admission, Handle file) implements Place {
    /** Another file of the same export. */
    public Exported at(Handle other) {
      return new Exported(issuer, admission, other);
    }

    public Caller caller() {
      return Caller.of(admission.credentials());
    }

    public boolean isTop() {
      return file.equals(issuer.export().top());
    }

    public boolean sharesExportWith(Exported other) {
      return issuer.export().top().equals(other.issuer.export().top());
    }

    @Override
    public byte[] toBytes() {
      return issuer.handleOf(file);
    }
  }

  /**
   * A directory above the exports. Its handle is a u32 2, then its volume, inode and generation.
   */
  record Pseudo(Handle file) implements Place {
    static final Pseudo ROOT = new Pseudo(new Handle(0, 0, -1, 0));
    static final Pseudo VOLUMES = new Pseudo(new Handle(0, 0, -2, 0));

    private static final int FORMAT = 2;
    private static final int BYTES = Integer.BYTES + 3 * Long.BYTES;

    static Optional<Pseudo> of(byte[] bytes) {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      return bytes.length == BYTES && in.getInt() == FORMAT
          ? Optional.of(new Pseudo(new Handle(in.getLong(), 0, in.getLong(), in.getLong())))
          : Optional.empty();
    }

    @Override
    public byte[] toBytes() {
      ByteBuffer out = ByteBuffer.allocate(BYTES).putInt(FORMAT).putLong(file.volumeId());
      return out.putLong(file.inode()).putLong(file.generation()).array();
    }
  }
}
