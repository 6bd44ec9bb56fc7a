package cairn.smb.set;

import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Reply;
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
                    : search(client, open)
                        .thenApply(
                            place -> {
                              setting.opens().requireRoom(place);
                              setting.opens().move(open, place);
                              return Objects.requireNonNull(place.entry());
                            }));
  }

  private static CompletableFuture<Place> search(FileClient client, Open open) {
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
        .thenApply(
            location -> {
              List<Reply.Step> inside =
                  location.steps().stream()
                      .dropWhile(step -> !step.directory().equals(open.shareTop()))
                      .toList();
              require(!inside.isEmpty(), NtStatus.ACCESS_DENIED);
              return new Place(inside, null);
            });
  }
}
