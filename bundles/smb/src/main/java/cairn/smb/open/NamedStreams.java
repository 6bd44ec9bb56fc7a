package cairn.smb.open;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import cairn.smb.name.WindowsNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The named streams of a file. */
public final class NamedStreams {
  /** A stream, and the entry that names it. */
  public record Named(Reply.Step entry, Attributes attributes) {}

  private NamedStreams() {}

  /** All of them, with those that hold extended attributes. */
  public static CompletableFuture<List<Named>> list(FileClient client, Attributes file) {
    if (!file.traits().contains(Trait.HAS_STREAMS)) {
      return CompletableFuture.completedFuture(List.of());
    }
    return client
        .ask(new FileRequest.Streams(file.handle(), false))
        .thenCompose(
            directory ->
                client.ask(
                    new FileRequest.ReadDirectory(
                        directory.handle(), 0, FileService.MAX_STREAMS + 2, true)))
        .thenApply(NamedStreams::streams);
  }

  public static CompletableFuture<List<Named>> list(FileClient client, Handle file) {
    return client.onlooker().attributes(file).thenCompose(found -> list(client, found));
  }

  /** The stream of a name, in any case. */
  public static CompletableFuture<Optional<Named>> find(
      FileClient client, Handle file, FileName name) {
    CompletableFuture<Reply.Found> lookup =
        client
            .ask(new FileRequest.Streams(file, false))
            .thenCompose(
                directory ->
                    client.onlooker().ask(new FileRequest.Lookup(directory.handle(), name, true)));
    return Futures.unless(
        lookup.thenApply(
            found ->
                new Named(new Reply.Step(found.directory().handle(), found.name()), found.file())),
        FileError.NOT_FOUND);
  }

  /**
   * Makes a stream.
   *
   * @param reuse whether one of that name is emptied, rather than refused
   */
  public static CompletableFuture<Named> create(
      FileClient client, Handle file, FileName name, boolean reuse) {
    NewAttributes values = reuse ? NewAttributes.NONE.withSize(0) : NewAttributes.NONE;
    return client
        .ask(new FileRequest.Streams(file, true))
        .thenCompose(
            directory ->
                client.ask(
                    new FileRequest.Create(
                        directory.handle(), name, new NewFile.Regular(reuse), values, true)))
        .thenApply(
            made ->
                new Named(new Reply.Step(made.directory().after().handle(), name), made.file()));
  }

  public static CompletableFuture<?> remove(FileClient client, Named stream) {
    Reply.Step entry = stream.entry();
    return client.find(new FileRequest.Remove(entry.directory(), entry.name(), false));
  }

  private static List<Named> streams(Reply.Listing listing) {
    List<Named> streams = new ArrayList<>();
    for (Reply.Entry entry : listing.entries()) {
      Attributes attributes = entry.attributes();
      if (attributes == null) {
        throw new FileException(FileError.IO);
      }
      if (!WindowsNames.isDots(entry.name())) {
        streams.add(
            new Named(new Reply.Step(listing.directory().handle(), entry.name()), attributes));
      }
    }
    return streams;
  }
}
