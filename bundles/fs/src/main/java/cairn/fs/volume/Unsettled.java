package cairn.fs.volume;

/** Ends an attempt at a request that needs a file's changes in a consistency point first. */
public final class Unsettled extends RuntimeException {
  private static final long serialVersionUID = 1;

  public Unsettled() {
    super(null, null, false, false);
  }
}
