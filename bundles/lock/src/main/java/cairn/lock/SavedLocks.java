package cairn.lock;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.lock.ByteRange;
import cairn.api.lock.Caching;
import cairn.api.lock.LeaseRequest;
import cairn.api.lock.OpenRequest;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** The locks of a volume as bytes. Its id is left out. The caller holds the volume's monitor. */
final class SavedLocks {
  private static final int VERSION = 1;

  private SavedLocks() {}

  static void write(VolumeLocks volume, DataOutput out) throws IOException {
    List<FileLocks> files =
        volume.files.values().stream()
            .filter(file -> file.withStreams().anyMatch(one -> !one.opens.isEmpty()))
            .toList();
    out.writeInt(VERSION);
    out.writeInt(files.size());
    for (FileLocks file : files) {
      writeHandle(file.handle, out);
      writeHandle(file.base == null ? file.handle : file.base.handle, out);
      out.writeBoolean(file.renamed);
      out.writeBoolean(file.unlinked);
      List<Deletion> marks = file.deletion == null ? List.of() : file.deletion.all();
      out.writeInt(marks.size());
      for (Deletion mark : marks) {
        writeDeletion(mark, out);
      }
      out.writeInt(file.opens.size());
      for (Open open : file.opens.values()) {
        writeOpen(open, out);
      }
    }
  }

  static void read(VolumeLocks volume, long volumeId, DataInput in) throws IOException {
    if (in.readInt() != VERSION) {
      throw new IOException("their version is unknown");
    }
    for (int files = in.readInt(); files > 0; files--) {
      Handle handle = readHandle(volumeId, in);
      Handle base = readHandle(volumeId, in);
      FileLocks file = volume.file(handle, base.equals(handle) ? null : base);
      file.renamed = in.readBoolean();
      file.unlinked = in.readBoolean();
      for (int marks = in.readInt(); marks > 0; marks--) {
        file.mark(readDeletion(volumeId, in));
      }
      for (int opens = in.readInt(); opens > 0; opens--) {
        readOpen(file, in);
      }
    }
  }

  private static void writeOpen(Open open, DataOutput out) throws IOException {
    OpenRequest request = open.request;
    out.writeLong(open.id.owner());
    out.writeUTF(request.holder().protocol());
    out.writeUTF(request.holder().client());
    request.holder().credentials().writeTo(out);
    out.writeInt(request.access());
    out.writeByte(request.sharing());
    for (OpenRequest.Option option : OpenRequest.Option.values()) {
      out.writeBoolean(request.options().contains(option));
    }
    LeaseRequest.Key key = request.lease().key();
    out.writeBoolean(key != null);
    if (key != null) {
      out.writeUTF(key.client().toString());
      out.writeUTF(key.lease().toString());
    }
    Lease lease = open.lease;
    out.writeBoolean(lease != null);
    if (lease != null) {
      out.writeInt(lease.epoch);
      out.writeByte(lease.held.bits());
      out.writeByte(lease.allowed.bits());
      out.writeByte(lease.announced == null ? -1 : lease.announced.bits());
    }
    out.writeInt(open.path.size());
    for (Handle directory : open.path) {
      writeHandle(directory, out);
    }
    List<ByteRange> ranges = open.file.ranges.of(open);
    out.writeInt(ranges.size());
    for (ByteRange range : ranges) {
      out.writeLong(range.offsetBytes());
      out.writeLong(range.lengthBytes());
      out.writeBoolean(range.exclusive());
    }
  }

  private static void readOpen(FileLocks file, DataInput in) throws IOException {
    long owner = in.readLong();
    var holder = new OpenRequest.Holder(in.readUTF(), in.readUTF(), Credentials.readFrom(in));
    int access = in.readInt();
    int sharing = in.readByte();
    Set<OpenRequest.Option> options = EnumSet.noneOf(OpenRequest.Option.class);
    for (OpenRequest.Option option : OpenRequest.Option.values()) {
      if (in.readBoolean()) {
        options.add(option);
      }
    }
    LeaseRequest.Key key =
        in.readBoolean()
            ? new LeaseRequest.Key(UUID.fromString(in.readUTF()), UUID.fromString(in.readUTF()))
            : null;
    Handle base = file.base == null ? null : file.base.handle;
    var asked = new LeaseRequest(key, Caching.NONE, 0);
    Open open =
        file.add(
            owner, new OpenRequest(file.handle, base, holder, access, sharing, options, asked));
    if (in.readBoolean()) {
      readLease(open, in);
    }
    open.path = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      open.path.add(readHandle(file.handle.volumeId(), in));
    }
    List<ByteRange> ranges = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      ranges.add(new ByteRange(in.readLong(), in.readLong(), in.readBoolean()));
    }
    file.ranges.replace(open, ranges);
  }

  /** Each open that shares a lease has a copy of it. */
  private static void readLease(Open open, DataInput in) throws IOException {
    var lease = new Lease(open.file, open.request.lease().key(), in.readInt());
    lease.held = Caching.of(in.readByte());
    lease.allowed = Caching.of(in.readByte());
    int announced = in.readByte();
    Lease shared = open.file.lease(lease.key);
    open.file.join(open, shared == null ? lease : shared);
    if (shared == null && announced >= 0) {
      lease.announced = Caching.of(announced);
      lease.startTimeout();
    }
  }

  private static void writeDeletion(Deletion deletion, DataOutput out) throws IOException {
    deletion.credentials.writeTo(out);
    out.writeBoolean(deletion.name != null);
    if (deletion.name != null) {
      out.writeShort(deletion.name.name().lengthBytes());
      out.write(deletion.name.name().bytes());
      writeHandle(deletion.name.directory(), out);
    }
    out.writeBoolean(deletion.directory);
  }

  private static Deletion readDeletion(long volumeId, DataInput in) throws IOException {
    Credentials credentials = Credentials.readFrom(in);
    Reply.Step step = null;
    if (in.readBoolean()) {
      byte[] name = new byte[in.readUnsignedShort()];
      in.readFully(name);
      step = new Reply.Step(readHandle(volumeId, in), new FileName(name));
    }
    return new Deletion(credentials, step, in.readBoolean());
  }

  private static void writeHandle(Handle handle, DataOutput out) throws IOException {
    out.writeLong(handle.snapshotId());
    out.writeLong(handle.inode());
    out.writeLong(handle.generation());
  }

  private static Handle readHandle(long volumeId, DataInput in) throws IOException {
    return new Handle(volumeId, in.readLong(), in.readLong(), in.readLong());
  }
}
