package cairn.fs.cache;

import java.util.List;

/** Ends an attempt at a request that needs blocks from disk. It carries no stack trace. */
public final class CacheMiss extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient List<Fetch> wanted;

  public CacheMiss(List<Fetch> wanted) {
    super(null, null, false, false);
    this.wanted = wanted;
  }

  public List<Fetch> wanted() {
    return wanted;
  }
}
