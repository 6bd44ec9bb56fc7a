package cairn.lock;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Caller;
import cairn.api.fs.Credentials;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.Reply;
import cairn.api.lock.LockService;
import cairn.api.lock.OpenRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A name that goes at its file's last close, and who asked for that. */
final class Deletion {
  private static final Logger LOG = LoggerFactory.getLogger(Deletion.class);

  final Credentials credentials;
  final Reply.@Nullable Step name;
  final boolean directory;

  /** The mark for another name of the same file. It is fixed once this has started. */
  @Nullable Deletion next;

  /** Guarded by the volume's monitor. */
  boolean started;

  Deletion(Credentials credentials, Reply.@Nullable Step name, boolean directory) {
    this.credentials = credentials;
    this.name = name;
    this.directory = directory;
  }

  static Deletion by(Open open, Reply.@Nullable Step name) {
    return new Deletion(
        open.request.holder().credentials(),
        name,
        open.request.options().contains(OpenRequest.Option.DIRECTORY));
  }

  /** This mark, and those for the file's other names. */
  List<Deletion> all() {
    List<Deletion> all = new ArrayList<>();
    for (Deletion one = this; one != null; one = one.next) {
      all.add(one);
    }
    return all;
  }

  /** Adds a mark, unless its name has one. */
  void add(Deletion other) {
    List<Deletion> all = all();
    if (all.stream().noneMatch(one -> Objects.equals(one.name, other.name))) {
      all.getLast().next = other;
    }
  }

  /** Removes the names. A close cannot fail, so one whose removal is refused stays. */
  CompletableFuture<Void> run(FileService files, FileLocks file) {
    CompletableFuture<Void> done = CompletableFuture.completedFuture(null);
    for (Deletion one : all()) {
      done = done.thenCompose(_ -> one.removeName(files, file));
    }
    return done;
  }

  private CompletableFuture<Void> removeName(FileService files, FileLocks file) {
    CompletableFuture<Void> removed =
        name == null
            ? removeOnlyName(files, file)
            : remove(files, file, name)
                .exceptionallyCompose(
                    cause ->
                        file.renamed && isElsewhere(cause)
                            ? removeOnlyName(files, file)
                            : CompletableFuture.failedFuture(cause));
    return removed.exceptionally(
        cause -> {
          LOG.debug("{} was not deleted at its last close: {}", file.handle, cause.toString());
          return null;
        });
  }

  /** If the file has lost a name, the one that is left may be another than the one meant. */
  private CompletableFuture<Void> removeOnlyName(FileService files, FileLocks file) {
    var filer = new Caller(Credentials.ROOT, 0, LockService.NO_OPEN_YET);
    return files
        .submit(filer, new FileRequest.Locate(file.handle))
        .thenCompose(
            location ->
                files
                    .submit(filer, new FileRequest.GetAttributes(file.handle))
                    .thenCompose(
                        attributes ->
                            (directory || attributes.links() == 1)
                                    && !file.unlinked
                                    && file.base == null
                                    && !location.steps().isEmpty()
                                ? remove(files, file, location.steps().getLast())
                                : CompletableFuture.completedFuture(null)));
  }

  private CompletableFuture<Void> remove(FileService files, FileLocks file, Reply.Step step) {
    return files
        .submit(
            new Caller(credentials, 0, LockService.NO_OPEN_YET, AccessMask.DELETE),
            new FileRequest.Remove(step.directory(), step.name(), directory, file.handle))
        .thenAccept(_ -> {});
  }

  private static boolean isElsewhere(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    return cause instanceof FileException refusal
        && switch (refusal.error()) {
          case NOT_FOUND, MISMATCH, STALE -> true;
          default -> false;
        };
  }
}
