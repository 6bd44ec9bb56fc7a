package cairn.http.resource;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** The file service for one caller, for a thread that may wait. A failure is a {@link Refusal}. */
public record FileClient(FileService service, Caller caller) {
  private static final int PAGE_ENTRIES = 128;

  public <R> R ask(FileRequest<R> request) {
    try {
      return service.submit(caller, request).join();
    } catch (CompletionException failed) {
      throw failed.getCause() instanceof FileException refused
          ? Refusal.of(refused.error())
          : failed;
    }
  }

  /** Empty if the request is refused for one reason. */
  public <R> Optional<R> askUnless(FileError tolerated, FileRequest<R> request) {
    try {
      return Optional.of(ask(request));
    } catch (Refusal refusal) {
      if (refusal.is(tolerated)) {
        return Optional.empty();
      }
      throw refusal;
    }
  }

  /** The same user, by way of an open in the lock service; 0 for none. */
  public FileClient through(long owner) {
    return new FileClient(service, new Caller(caller.credentials(), 0, owner));
  }

  public FileClient asFiler() {
    return new FileClient(service, Caller.SYSTEM);
  }

  public Credentials user() {
    return caller.credentials();
  }

  public Optional<Attributes> find(Handle directory, FileName name) {
    return askUnless(FileError.NOT_FOUND, new FileRequest.Lookup(directory, name, false))
        .map(Reply.Found::file);
  }

  /** The service lets an owner use its file whatever the mode, as NFS needs. This does not. */
  public void require(Handle file, Right right) {
    if (!ask(new FileRequest.Access(file, Set.of(right))).rights().contains(right)) {
      throw Refusal.of(FileError.ACCESS_DENIED);
    }
  }

  /**
   * A directory's entries but the dots. The first are read now, and the others as they are used.
   */
  public Stream<Reply.Entry> list(Handle directory, boolean withSnapshots) {
    LongFunction<Reply.Listing> after =
        cookie ->
            ask(
                new FileRequest.ReadDirectory(
                    directory, cookie, PAGE_ENTRIES, true, withSnapshots));
    return Stream.iterate(
            Optional.of(after.apply(0)),
            Optional::isPresent,
            last ->
                last.filter(page -> !page.end())
                    .map(page -> after.apply(page.entries().getLast().cookie())))
        .flatMap(page -> page.orElseThrow().entries().stream())
        .filter(entry -> !entry.name().toString().matches("\\.\\.?"));
  }
}
