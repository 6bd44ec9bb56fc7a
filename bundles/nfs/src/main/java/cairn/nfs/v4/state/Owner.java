package cairn.nfs.v4.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import cairn.nfs.rpc.Digests;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.wire.Fields;

/** A client's name for a process, or for a user of its open files. A long one is digested. */
public record Owner(String name) {
  private static final int MAX_KEPT_BYTES = 64;

  /** Decodes {@code state_owner4}. The session says whose it is, so its client id is ignored. */
  public static Owner read(XdrReader in) {
    in.readLong();
    byte[] name = in.readOpaque(Fields.MAX_OPAQUE_BYTES);
    return new Owner(
        new String(name.length > MAX_KEPT_BYTES ? Digests.of(name) : name, ISO_8859_1));
  }
}
