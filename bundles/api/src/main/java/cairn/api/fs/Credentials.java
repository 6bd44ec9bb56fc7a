package cairn.api.fs;

import java.util.List;

/** A Unix identity. The ids are unsigned. */
public record Credentials(int uid, int gid, List<Integer> groups) {
  public static final Credentials ROOT = new Credentials(0, 0, List.of());

  /** The uid and gid of a caller who has not said who it is. */
  public static final int NOBODY = 65534;

  public Credentials {
    groups = List.copyOf(groups);
  }
}
