package cairn.api.fs;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A Unix identity. The ids are unsigned. */
public record Credentials(int uid, int gid, List<Integer> groups) {
  public static final Credentials ROOT = new Credentials(0, 0, List.of());

  /** The uid and gid of a caller who has not said who it is. */
  public static final int NOBODY = 65534;

  public Credentials {
    groups = List.copyOf(groups);
  }

  /** Reads what {@link #writeTo} wrote. */
  public static Credentials readFrom(DataInput in) throws IOException {
    List<Integer> groups = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      groups.add(in.readInt());
    }
    return new Credentials(in.readInt(), in.readInt(), groups);
  }

  /** Writes it for another node. */
  public void writeTo(DataOutput out) throws IOException {
    out.writeInt(groups.size());
    for (int group : groups) {
      out.writeInt(group);
    }
    out.writeInt(uid);
    out.writeInt(gid);
  }
}
