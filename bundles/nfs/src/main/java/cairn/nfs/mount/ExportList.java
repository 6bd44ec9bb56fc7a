package cairn.nfs.mount;

import cairn.nfs.export.Exports;
import cairn.nfs.export.Rules;
import cairn.nfs.rpc.RpcCall;
import cairn.nfs.rpc.XdrWriter;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** EXPORT (RFC 1813 section 5.2.5). A client is shown only the exports that admit it. */
final class ExportList {
  static final int MAX_RESULT_BYTES = 512 << 10;

  /** More than one export takes, with all its hosts. */
  private static final int ENTRY_ROOM_BYTES = 32 << 10;

  private ExportList() {}

  static void serve(RpcCall call, @Nullable Exports exports) {
    XdrWriter out = call.startResult();
    for (Exports.Listed listed : exports == null ? List.<Exports.Listed>of() : exports.all()) {
      Rules rules = listed.export().rules();
      if (out.lengthBytes() <= MAX_RESULT_BYTES - ENTRY_ROOM_BYTES
          && rules.admit(call.client(), null).isPresent()) {
        out.writeBoolean(true).writeString(listed.path());
        Stream.concat(rules.readWrite().stream(), rules.readOnly().stream())
            .forEach(hosts -> out.writeBoolean(true).writeString(hosts.toString()));
        out.writeBoolean(false);
      }
    }
    call.send(out.writeBoolean(false));
  }
}
