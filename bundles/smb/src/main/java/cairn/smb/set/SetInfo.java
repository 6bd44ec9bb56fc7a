package cairn.smb.set;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileError;
import cairn.api.fs.FileService;
import cairn.api.fs.NewAttributes;
import cairn.smb.call.Handler;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.ExtendedAttributes;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.Open;
import cairn.smb.open.Opens;
import cairn.smb.security.Descriptors;
import cairn.smb.security.SecurityDescriptor;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;

/** SET_INFO: MS-SMB2 3.3.5.21. */
public record SetInfo(Opens opens, Descriptors descriptors) implements Handler {
  private static final int STRUCTURE_SIZE = 2;

  private static final int FILE = 1;
  private static final int FILE_SYSTEM = 2;
  private static final int SECURITY = 3;
  private static final int QUOTA = 4;

  private static final int BASIC = 4;
  private static final int RENAME = 10;
  private static final int LINK = 11;
  private static final int DISPOSITION = 13;
  private static final int POSITION = 14;
  private static final int EXTENDED = 15;
  private static final int MODE = 16;
  private static final int ALLOCATION = 19;
  private static final int END_OF_FILE = 20;
  private static final int VALID_DATA_LENGTH = 39;
  private static final int SHORT_NAME = 40;

  /** Write-through, sequential access, and the two kinds of synchronous I/O. */
  private static final int SETTABLE_MODE = 0x36;

  @Override
  public CompletableFuture<?> serve(SmbRequest request) {
    ByteBuf body = request.body();
    Open open = opens.find(request, 16);
    ByteBuf input = request.slice(body.getUnsignedShortLE(8), body.getUnsignedIntLE(4));
    var setting = new Setting(opens, request, open, input.slice());
    request.reply(STRUCTURE_SIZE, 0);
    return switch (body.getByte(2)) {
      case FILE -> file(setting, body.getUnsignedByte(3));
      case SECURITY -> security(setting, body.getIntLE(12));
      case FILE_SYSTEM, QUOTA -> throw new SmbException(NtStatus.NOT_SUPPORTED);
      default -> throw new SmbException(NtStatus.INVALID_PARAMETER);
    };
  }

  private static CompletableFuture<?> file(Setting setting, int code) {
    Open open = setting.open();
    return switch (code) {
      case BASIC -> BasicInformation.set(setting);
      case RENAME -> new Renaming(setting).rename();
      case LINK -> new Renaming(setting).link();
      case DISPOSITION -> Deletion.set(setting);
      case ALLOCATION -> allocate(setting, size(setting));
      case END_OF_FILE -> resize(setting, size(setting));
      case EXTENDED -> {
        open.requireAny(AccessMask.WRITE_EXTENDED);
        yield ExtendedAttributes.set(
            setting.client(), open.base(), ExtendedAttributes.parse(setting.input()));
      }
      case POSITION -> {
        long position = setting.input(Long.BYTES).getLongLE(0);
        require(position >= 0, NtStatus.INVALID_PARAMETER);
        open.setPositionBytes(position);
        yield DONE;
      }
      case MODE -> {
        int mode = setting.input(Integer.BYTES).getIntLE(0);
        require((mode & ~SETTABLE_MODE) == 0, NtStatus.INVALID_PARAMETER);
        open.setMode((open.mode() & ~SETTABLE_MODE) | mode);
        yield DONE;
      }
      case VALID_DATA_LENGTH, SHORT_NAME -> throw new SmbException(NtStatus.NOT_SUPPORTED);
      default -> throw new SmbException(NtStatus.INVALID_INFO_CLASS);
    };
  }

  private static long size(Setting setting) {
    long bytes = setting.input(Long.BYTES).getLongLE(0);
    setting.open().requireAny(AccessMask.WRITE_DATA);
    require(bytes >= 0 && !setting.open().isDirectory(), NtStatus.INVALID_PARAMETER);
    return bytes;
  }

  private static CompletableFuture<Void> resize(Setting setting, long bytes) {
    Open open = setting.open();
    return setting
        .client()
        .set(open.file(), NewAttributes.NONE.withSize(bytes))
        .thenAccept(
            change -> {
              open.writes().changed(change.after());
              if (bytes < change.before().sizeBytes()) {
                open.expectBytes(0);
              }
            });
  }

  /** An allocation below the size cuts the file short. */
  private static CompletableFuture<?> allocate(Setting setting, long bytes) {
    long whole = FileFacts.wholeClusters(Math.min(bytes, FileService.MAX_FILE_BYTES));
    return setting
        .attributes()
        .thenCompose(file -> whole < file.sizeBytes() ? resize(setting, whole) : Futures.done())
        .thenRun(() -> setting.open().expectBytes(whole));
  }

  /**
   * The open has the rights, so what the file system may still refuse is the new owner or group.
   */
  private CompletableFuture<?> security(Setting setting, int parts) {
    setting.open().requireAll(Descriptors.accessToSet(parts));
    NewAttributes values = descriptors.changes(SecurityDescriptor.read(setting.input()), parts);
    NtStatus refusal =
        values.uid() == null ? NtStatus.INVALID_PRIMARY_GROUP : NtStatus.INVALID_OWNER;
    return Futures.unless(setting.client().set(setting.open().file(), values), FileError.NOT_OWNER)
        .thenAccept(change -> require(change.isPresent(), refusal));
  }
}
