package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_CREATED;
import static jakarta.servlet.http.HttpServletResponse.SC_METHOD_NOT_ALLOWED;
import static jakarta.servlet.http.HttpServletResponse.SC_NO_CONTENT;

import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.http.resource.Buffer;
import cairn.http.resource.Contents;
import cairn.http.resource.Draft;
import cairn.http.resource.FileClient;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * PUT. The body goes to a draft, and only a whole one takes effect, in one step. A file that exists
 * is given the draft's blocks, so it keeps its owner, permissions, links, properties and locks.
 */
final class Put {
  private static final NewAttributes PRIVATE = NewAttributes.NONE.withMode(0600);

  private Put() {}

  static void serve(Call call) throws IOException {
    if (call.request.getHeader("Content-Range") != null) {
      throw new Refusal(SC_BAD_REQUEST, "a PUT replaces a whole file");
    }
    Resource before = admit(call);
    long declaredBytes = call.request.getContentLengthLong();
    if (declaredBytes
        > call.files.ask(new FileRequest.GetSpace(before.directory())).availableBytes()
            + (1 << 20)) {
      throw Refusal.of(FileError.NO_SPACE);
    }
    InputStream body = call.request.getInputStream();
    try (var buffer = new Buffer(declaredBytes)) {
      int lengthBytes = body.readNBytes(buffer.bytes(), 0, buffer.bytes().length);
      ByteBuffer first = buffer.first(lengthBytes);
      if (lengthBytes < buffer.bytes().length
          && before.exists()
          && call.inTurn(before, () -> tryInOneWrite(call, first))) {
        return;
      }
      try (var draft = new Draft(call.files, before.directory())) {
        var create =
            new FileRequest.Create(
                before.directory(),
                draft.name(),
                new NewFile.Regular(false),
                before.exists() ? PRIVATE : NewAttributes.NONE);
        Handle written = call.files.ask(create).file().handle();
        var contents = new Contents(call.files, written);
        for (;
            lengthBytes > 0;
            lengthBytes = body.readNBytes(buffer.bytes(), 0, buffer.bytes().length)) {
          contents.append(buffer.first(lengthBytes));
        }
        contents.commit();
        call.inTurn(before, () -> publish(call, before, draft, written));
      }
    }
  }

  /** Checks all that can be checked without the body. It is checked again before the change. */
  private static Resource admit(Call call) {
    Resource resource = call.toChange();
    if (!resource.exists()) {
      resource.directory();
      call.methods.locks.requireName(resource, call.keys());
    } else if (resource.existing().type() == FileType.REGULAR) {
      call.methods.locks.requireContents(resource, call.keys());
      call.files.require(resource.handle(), Right.WRITE);
    } else {
      throw new Refusal(SC_METHOD_NOT_ALLOWED, "something other than a file has the name");
    }
    return resource;
  }

  /** One write is atomic, and will do if it covers all of the old contents. */
  private static boolean tryInOneWrite(Call call, ByteBuffer body) {
    Resource resource = admit(call);
    if (!resource.exists()
        || (body.hasRemaining() && body.remaining() < resource.existing().sizeBytes())) {
      return false;
    }
    Handle file = resource.handle();
    int lengthBytes = body.remaining();
    replace(
        call,
        resource,
        files -> {
          // Another client may have made the file longer just now.
          if (lengthBytes == 0
              || files.ask(new FileRequest.Write(file, 0, body, true)).file().after().sizeBytes()
                  > lengthBytes) {
            files.ask(
                new FileRequest.SetAttributes(
                    file, NewAttributes.NONE.withSize(lengthBytes), null));
          }
        });
    return true;
  }

  private static boolean publish(Call call, Resource before, Draft draft, Handle written) {
    Resource resource = admit(call);
    if (resource.exists()) {
      replace(
          call,
          resource,
          files -> files.ask(new FileRequest.CloneContents(resource.handle(), written)));
    } else {
      call.files.ask(
          new FileRequest.Rename(
              before.directory(),
              draft.name(),
              resource.directory(),
              resource.name(),
              written,
              false,
              false));
      answer(
          call,
          call.files,
          resource.with(call.files.ask(new FileRequest.GetAttributes(written))),
          SC_CREATED);
    }
    return true;
  }

  private static void replace(Call call, Resource resource, Consumer<FileClient> change) {
    FileClient files =
        call.files.through(call.methods.locks.requireContents(resource, call.keys()));
    Handle file = resource.handle();
    call.methods.turns.take(
        file,
        () -> {
          call.methods.replacements.replace(file, () -> change.accept(files));
          answer(
              call,
              files,
              resource.with(files.ask(new FileRequest.GetAttributes(file))),
              SC_NO_CONTENT);
          return true;
        });
  }

  /** Sync tools send a file's own time in a header that ownCloud began. */
  private static void answer(Call call, FileClient files, Resource resource, int status) {
    Resource stored = resource;
    String seconds = call.request.getHeader("X-OC-Mtime");
    if (seconds != null && seconds.matches("[0-9]{1,10}")) {
      NewAttributes time =
          NewAttributes.NONE.withTimes(null, Instant.ofEpochSecond(Long.parseLong(seconds)));
      Optional<Reply.Change> change =
          files.askUnless(
              FileError.NOT_OWNER, new FileRequest.SetAttributes(resource.handle(), time, null));
      if (change.isPresent()) {
        call.response.setHeader("X-OC-Mtime", "accepted");
        stored = resource.with(change.get().after());
      }
    }
    call.response.setStatus(status);
    call.response.setHeader("ETag", stored.etag());
  }
}
