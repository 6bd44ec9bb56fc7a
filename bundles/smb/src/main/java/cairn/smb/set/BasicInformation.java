package cairn.smb.set;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.NewAttributes;
import cairn.smb.open.FileClient;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Open;
import cairn.smb.wire.FileTime;
import cairn.smb.wire.NtStatus;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Sets the four times and the attributes: MS-FSA 2.1.5.15.2. Zero leaves one as it is. */
final class BasicInformation {
  private static final int BYTES = 36;
  private static final int MODIFIED_AT = 16;
  private static final int CHANGED_AT = 24;

  /** As a time: this open's writes are not to change it. */
  private static final long FREEZE = -1;

  /** As a time: they are to change it again. */
  private static final long THAW = -2;

  /** The change time that the open has set. It stays until something else changes the file. */
  private @Nullable Instant changed;

  private BasicInformation() {}

  static CompletableFuture<?> set(Setting setting) {
    ByteBuf input = setting.input(BYTES);
    Open open = setting.open();
    open.requireAny(AccessMask.WRITE_ATTRIBUTES);
    int bits = input.getIntLE(32);
    int forbidden = open.isDirectory() ? FileFacts.TEMPORARY : FileFacts.DIRECTORY;
    require((bits & forbidden) == 0 || open.isStream(), NtStatus.INVALID_PARAMETER);
    BasicInformation state = open.attachments().get(BasicInformation.class, BasicInformation::new);
    Instant changed = time(input, CHANGED_AT);
    NewAttributes times =
        NewAttributes.NONE
            .withTimes(time(input, 8), time(input, MODIFIED_AT))
            .withOtherTimes(time(input, 0), changed);
    FileClient client = setting.client();
    return open.writes()
        .restoreTime(client)
        .thenCompose(_ -> setting.attributes())
        .thenCompose(
            file -> {
              int kept = file.dosAttributes() & ~FileFacts.SETTABLE;
              NewAttributes values =
                  bits == 0 ? times : times.withDosAttributes(kept | (bits & FileFacts.SETTABLE));
              boolean keeps = changed == null && file.changed().equals(state.changed);
              state.changed = keeps ? state.changed : changed;
              return client.set(
                  open.file(), values.withOtherTimes(values.created(), state.changed));
            })
        .thenAccept(
            change -> {
              long modified = input.getLongLE(MODIFIED_AT);
              if (modified != 0) {
                open.writes().fixTime(modified == THAW ? null : change.after().modified());
              }
            });
  }

  private static @Nullable Instant time(ByteBuf input, int index) {
    long ticks = input.getLongLE(index);
    require(ticks >= THAW, NtStatus.INVALID_PARAMETER);
    return ticks == 0 || ticks == FREEZE || ticks == THAW ? null : FileTime.toInstant(ticks);
  }
}
