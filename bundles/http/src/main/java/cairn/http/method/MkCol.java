package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_CREATED;
import static jakarta.servlet.http.HttpServletResponse.SC_METHOD_NOT_ALLOWED;
import static jakarta.servlet.http.HttpServletResponse.SC_UNSUPPORTED_MEDIA_TYPE;

import cairn.api.fs.FileError;
import cairn.api.fs.FileRequest;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.io.IOException;

/** MKCOL. */
final class MkCol {
  private MkCol() {}

  static void serve(Call call) throws IOException {
    Resource resource = call.toChange();
    if (call.request.getInputStream().read() >= 0) {
      throw new Refusal(SC_UNSUPPORTED_MEDIA_TYPE, "a MKCOL has no body");
    }
    var taken = new Refusal(SC_METHOD_NOT_ALLOWED, "the name is taken");
    if (resource.exists()) {
      throw taken;
    }
    call.methods.locks.requireName(resource, call.keys());
    if (call.files
        .askUnless(
            FileError.EXISTS,
            new FileRequest.Create(
                resource.directory(), resource.name(), new NewFile.Directory(), NewAttributes.NONE))
        .isEmpty()) {
      throw taken;
    }
    call.response.setStatus(SC_CREATED);
  }
}
