package cairn.smb.set;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileRequest;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Futures;
import cairn.smb.open.Open;
import cairn.smb.wire.NtStatus;
import java.util.concurrent.CompletableFuture;

/** Marks a file to be deleted at its last close, or takes that back: MS-FSA 2.1.5.15.3. */
final class Deletion {
  /** Every listing begins with the directory and its parent. */
  private static final int ENTRIES_WHEN_EMPTY = 2;

  private Deletion() {}

  static CompletableFuture<?> set(Setting setting) {
    boolean delete = setting.input(1).getBoolean(0);
    Open open = setting.open();
    open.requireAny(AccessMask.DELETE);
    if (!delete) {
      return setting.await(locks -> locks.setDeletePending(open.lock(), null));
    }
    require(open.place().entry() != null, NtStatus.CANNOT_DELETE);
    return setting
        .attributes()
        .thenCompose(
            file -> {
              require(!FileFacts.has(file, FileFacts.READ_ONLY), NtStatus.CANNOT_DELETE);
              return open.isDirectory() ? requireEmpty(setting) : Futures.done();
            })
        .thenCompose(_ -> CurrentName.of(setting))
        .thenCompose(name -> setting.await(locks -> locks.setDeletePending(open.lock(), name)));
  }

  private static CompletableFuture<Void> requireEmpty(Setting setting) {
    return setting
        .client()
        .granted(AccessMask.READ_DATA)
        .ask(new FileRequest.ReadDirectory(setting.open().file(), 0, ENTRIES_WHEN_EMPTY + 1, false))
        .thenAccept(
            listing ->
                require(
                    listing.entries().size() <= ENTRIES_WHEN_EMPTY, NtStatus.DIRECTORY_NOT_EMPTY));
  }
}
