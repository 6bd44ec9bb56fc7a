package cairn.fs.format;

/** A block cannot be read, even with the help of parity. */
public final class DamagedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final long pvbn;

  /** For what is already recorded as lost. */
  public DamagedException() {
    this(0, "a block that leads to it was lost");
  }

  public DamagedException(long pvbn) {
    this(pvbn, "block " + pvbn + " is damaged beyond repair");
  }

  private DamagedException(long pvbn, String message) {
    super(message, null, false, false);
    this.pvbn = pvbn;
  }

  /** The block, or 0 if it is no longer known. */
  public long pvbn() {
    return pvbn;
  }
}
