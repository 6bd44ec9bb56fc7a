package cairn.watch;

import cairn.api.fs.Credentials;
import cairn.api.fs.Handle;
import cairn.api.lock.OpenId;
import cairn.api.watch.Interest;
import cairn.api.watch.Report;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;

/**
 * The watches of a volume as bytes. Its id and the cache are left out, and kept events become a
 * rescan. The caller holds the volume's monitor.
 */
final class SavedWatches {
  private static final int VERSION = 1;

  private SavedWatches() {}

  static void write(VolumeWatches volume, DataOutput out) throws IOException {
    out.writeInt(VERSION);
    out.writeInt(volume.watches.size());
    for (Watch watch : volume.watches.values()) {
      out.writeLong(watch.open.file().snapshotId());
      out.writeLong(watch.open.file().inode());
      out.writeLong(watch.open.file().generation());
      out.writeLong(watch.open.owner());
      out.writeInt(watch.mask);
      out.writeBoolean(watch.interest.subtree());
      watch.interest.user().writeTo(out);
      out.writeInt(watch.bufferBytes);
      out.writeBoolean(watch.overflowed || !watch.events.isEmpty());
      out.writeBoolean(watch.end != null);
    }
  }

  static void read(VolumeWatches volume, long volumeId, DataInput in) throws IOException {
    if (in.readInt() != VERSION) {
      throw new IOException("the version of the saved watches is unknown");
    }
    for (int left = in.readInt(); left > 0; left--) {
      var directory = new Handle(volumeId, in.readLong(), in.readLong(), in.readLong());
      var open = new OpenId(directory, in.readLong());
      int mask = in.readInt();
      Set<Interest.Filter> filters = EnumSet.allOf(Interest.Filter.class);
      filters.removeIf(filter -> (Filters.bit(filter) & mask) == 0);
      Watch watch =
          volume.watch(
              open,
              new Interest(in.readBoolean(), filters, Credentials.readFrom(in)),
              in.readInt());
      watch.overflowed = in.readBoolean();
      watch.end = in.readBoolean() ? Report.Signal.DELETE_PENDING : null;
    }
  }
}
