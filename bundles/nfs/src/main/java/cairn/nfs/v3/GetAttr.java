package cairn.nfs.v3;

import cairn.api.fs.FileRequest;

/** GETATTR (RFC 1813 section 3.3.1). */
final class GetAttr {
  private GetAttr() {}

  static void serve(NfsCall call) {
    call.answer(new FileRequest.GetAttributes(call.readHandle()), Fattr::write);
  }
}
