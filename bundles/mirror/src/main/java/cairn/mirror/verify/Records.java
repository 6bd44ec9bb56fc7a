package cairn.mirror.verify;

/** The records in the data of a {@code DIGESTS} frame. Each begins with its kind, in a byte. */
final class Records {
  /** A name that is no directory: u16 length, the name, the digest of its attributes. */
  static final byte FILE = 1;

  /** Likewise for a directory, whose entries follow. The top one has an empty name. */
  static final byte ENTER = 2;

  /** The end of a directory. */
  static final byte LEAVE = 3;

  /** The next stretch of the last file: u64 where it ends, and its digest. */
  static final byte STRETCH = 4;

  /** The source cannot read the rest of the last file. */
  static final byte UNREADABLE = 5;

  /** The named streams of the last file or directory follow as its entries, up to a LEAVE. */
  static final byte STREAMS = 6;

  static final int DIGEST_BYTES = 32;

  /** The deepest tree that can be verified. */
  static final int MAX_DEPTH = 16_384;

  private Records() {}
}
