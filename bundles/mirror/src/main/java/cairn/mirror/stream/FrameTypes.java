package cairn.mirror.stream;

/** The types of frame. A number never changes its meaning. */
public final class FrameTypes {
  /** What the destination asks of the source. */
  public static final int REQUEST = 1;

  /** The answer to a request. If that was for a transfer, the frames of an engine follow. */
  public static final int ANSWER = 2;

  /** The source cannot go on. The data says why, in UTF-8. */
  public static final int REFUSAL = 3;

  /** A place from which a transfer can resume. The info is its number, as a u64. */
  public static final int CHECKPOINT = 4;

  /** The stream is complete. */
  public static final int END = 5;

  /** The source is at work, and has nothing to send yet. */
  public static final int PULSE = 6;

  /** Digests of files, for {@code snapmirror verify}. */
  public static final int DIGESTS = 7;

  /** The first of the 256 types of the volume engine. */
  public static final int FIRST_OF_VOLUME = 0x100;

  /** The first of the 256 types of the qtree engine. */
  public static final int FIRST_OF_QTREE = 0x200;

  private FrameTypes() {}
}
