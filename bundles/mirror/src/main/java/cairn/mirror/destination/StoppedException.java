package cairn.mirror.destination;

/** An update cannot go on until an administrator acts, so it is not tried again. */
public final class StoppedException extends IllegalStateException {
  private static final long serialVersionUID = 1;

  StoppedException(String message) {
    super(message);
  }
}
