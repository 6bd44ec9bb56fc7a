package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;
import static jakarta.servlet.http.HttpServletResponse.SC_NOT_MODIFIED;
import static jakarta.servlet.http.HttpServletResponse.SC_PARTIAL_CONTENT;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUESTED_RANGE_NOT_SATISFIABLE;
import static jakarta.servlet.http.HttpServletResponse.SC_SERVICE_UNAVAILABLE;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.http.dav.LiveProperty;
import cairn.http.resource.Buffer;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** GET and HEAD: a file, a listing, or a directory's changes. */
final class Get {
  private Get() {}

  static void serve(Call call) throws IOException {
    Resource found = call.resource();
    if (!found.isDirectory() && found.existing().type() != FileType.REGULAR) {
      throw new Refusal(SC_FORBIDDEN, "only files and directories are served");
    }
    BooleanSupplier replaced = call.methods.replacements.since(found.handle());
    Reply.Granted granted =
        call.files.ask(new FileRequest.Access(found.handle(), Set.of(Right.READ)));
    if (granted.rights().isEmpty()) {
      throw Refusal.of(FileError.ACCESS_DENIED);
    }
    Resource resource = call.checked(found.with(granted.attributes()));
    if (!resource.isDirectory()) {
      serveFile(call, resource, replaced);
    } else if (Feeds.isWanted(call.request)) {
      call.methods.feeds.serve(call, resource);
    } else {
      Listing.serve(call, resource);
    }
  }

  private static void serveFile(Call call, Resource resource, BooleanSupplier replaced)
      throws IOException {
    HttpServletResponse response = call.response;
    Attributes file = resource.existing();
    response.setHeader("ETag", resource.etag());
    response.setDateHeader("Last-Modified", file.modified().toEpochMilli());
    if (Preconditions.isFresh(call.request, resource)) {
      response.setStatus(SC_NOT_MODIFIED);
      return;
    }
    boolean head = call.request.getMethod().equals("HEAD");
    Optional<Span> part =
        Span.of(call.request.getHeader("Range"), file.sizeBytes())
            .filter(_ -> !head && Preconditions.allowsRange(call.request, resource));
    Span span = part.orElseGet(() -> new Span(0, file.sizeBytes()));
    if (part.isPresent() && span.lengthBytes() == 0) {
      response.setHeader("Content-Range", "bytes */" + file.sizeBytes());
      throw new Refusal(SC_REQUESTED_RANGE_NOT_SATISFIABLE, "the file has none of those bytes");
    }
    if (part.isPresent()) {
      response.setStatus(SC_PARTIAL_CONTENT);
      response.setHeader(
          "Content-Range",
          "bytes %d-%d/%d".formatted(span.startBytes(), span.endBytes() - 1, file.sizeBytes()));
    }
    response.setHeader("Accept-Ranges", "bytes");
    response.setContentType(LiveProperty.contentType(resource.name()));
    response.setContentLengthLong(span.lengthBytes());
    if (!head) {
      send(call, file, span, replaced);
    }
  }

  private static void send(Call call, Attributes file, Span span, BooleanSupplier replaced)
      throws IOException {
    try (var buffer = new Buffer(span.lengthBytes())) {
      for (long at = span.startBytes(); at < span.endBytes(); ) {
        Reply.Data data =
            call.files.ask(
                new FileRequest.Read(file.handle(), at, buffer.first(span.endBytes() - at)));
        if (data.lengthBytes() == 0
            || (data.attributes().change() != file.change() && replaced.getAsBoolean())) {
          throw new Refusal(SC_SERVICE_UNAVAILABLE, "the file was replaced while it was read");
        }
        call.response.getOutputStream().write(buffer.bytes(), 0, data.lengthBytes());
        at += data.lengthBytes();
      }
    }
  }
}
