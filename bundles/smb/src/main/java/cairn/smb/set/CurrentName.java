package cairn.smb.set;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Reply;
import cairn.api.lock.LockService;
import cairn.smb.open.FileClient;
import cairn.smb.open.NamedStreams;
import cairn.smb.open.Open;
import cairn.smb.open.Place;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The name that an open's file has now. Another open, or another protocol, may have changed it. */
final class CurrentName {
  private CurrentName() {}

  /**
   * Finds it, and refuses if the file is the top of its share, has left the share, or has several
   * names and has lost the one that was opened.
   */
  static CompletableFuture<Reply.Step> of(Setting setting) {
    Open open = setting.open();
    FileClient client = setting.client().onlooker();
    Reply.Step known = open.place().entry();
    if (known == null) {
      throw new SmbException(NtStatus.ACCESS_DENIED);
    }
    return open.isAtItsPlace(client)
        .thenCompose(
            there ->
                there
                    ? CompletableFuture.completedFuture(known)
                    : search(client, open, setting.opens().locks())
                        .thenApply(
                            place -> {
                              setting.opens().requireRoom(place);
                              setting.opens().move(open, place);
                              return Objects.requireNonNull(place.entry());
                            }));
  }

  private static CompletableFuture<Place> search(FileClient client, Open open, LockService locks) {
    if (open.isStream()) {
      return NamedStreams.list(client, open.base())
          .thenApply(
              streams ->
                  streams.stream()
                      .filter(stream -> stream.attributes().handle().equals(open.file()))
                      .map(stream -> open.place().withStream(stream.entry()))
                      .findAny()
                      .orElseThrow(() -> new SmbException(NtStatus.FILE_DELETED)));
    }
    return client
        .attributes(open.file())
        .thenCompose(
            file -> {
              require(open.isDirectory() || file.links() == 1, NtStatus.FILE_DELETED);
              return client.ask(new FileRequest.Locate(open.file()));
            })
        .thenCompose(
            location -> {
              List<Reply.Step> inside =
                  location.steps().stream()
                      .dropWhile(step -> !step.directory().equals(open.shareTop()))
                      .toList();
              require(!locks.hasLostName(open.file()), NtStatus.FILE_DELETED);
              require(!inside.isEmpty(), NtStatus.ACCESS_DENIED);
              return requireRemovable(client, open, new Place(inside, null));
            });
  }

  /** The open's right to delete may have come from the directory in which it was opened. */
  private static CompletableFuture<Place> requireRemovable(
      FileClient client, Open open, Place place) {
    return client
        .ask(new FileRequest.GetRights(open.file(), false, place.steps().getLast().directory()))
        .thenApply(
            rights -> {
              require((rights.mask() & AccessMask.DELETE) != 0, NtStatus.ACCESS_DENIED);
              return place;
            });
  }
}
