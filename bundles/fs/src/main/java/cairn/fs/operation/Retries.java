package cairn.fs.operation;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Requests that come again because a restart swallowed their replies. Done twice, a change of names
 * would fail, and its client would take a success for an error.
 */
final class Retries {
  private Retries() {}

  static boolean wasDone(Context context) {
    return context.surroundings().wasDone(context.who().requestId());
  }

  /**
   * Runs a request. Unless its caller knows better, only one that finds its work done is taken for
   * a retry, so a client that uses an id twice loses no change.
   */
  static Object run(
      Context context, FileRequest<?> request, BiFunction<Context, FileRequest<?>, Object> work) {
    FileError sign = context.who().requestId() == 0 ? null : signOfRetry(request);
    if (sign == null) {
      return work.apply(context, request);
    }
    if (context.who().repeats() && wasDone(context)) {
      return answer(context, request);
    }
    context.transaction().remember(context.who().requestId());
    try {
      return work.apply(context, request);
    } catch (FileException refusal) {
      if (refusal.error() != sign || !wasDone(context)) {
        throw refusal;
      }
      return answer(context, request);
    }
  }

  /** Each of these is raised before anything has been changed. */
  private static @Nullable FileError signOfRetry(FileRequest<?> request) {
    return switch (request) {
      case FileRequest.Create _, FileRequest.Link _ -> FileError.EXISTS;
      case FileRequest.Remove _, FileRequest.Rename _ -> FileError.NOT_FOUND;
      default -> null;
    };
  }

  private static Object answer(Context context, FileRequest<?> request) {
    Reply.Change directory = asItIs(context, request.handle());
    return switch (request) {
      case FileRequest.Create create -> {
        var lookup = new FileRequest.Lookup(create.handle(), create.name(), false);
        yield new Reply.Linked(LookupOperations.lookup(context, lookup).file(), directory);
      }
      case FileRequest.Link link ->
          new Reply.Linked(context.attributes(context.file(link.file())), directory);
      case FileRequest.Rename rename ->
          new Reply.Renamed(directory, asItIs(context, rename.toDirectory()));
      default -> directory;
    };
  }

  /** No client has cached this state before the change, so each reads the directory again. */
  private static Reply.Change asItIs(Context context, Handle directory) {
    Attributes now = context.attributes(context.file(directory));
    return new Reply.Change(now, now);
  }
}
