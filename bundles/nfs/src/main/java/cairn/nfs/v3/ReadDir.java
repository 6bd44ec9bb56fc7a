package cairn.nfs.v3;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.nfs.export.WireHandle;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.rpc.XdrWriter;

/**
 * READDIR and READDIRPLUS (RFC 1813 sections 3.3.16 and 3.3.17). Cookies never go bad, so their
 * verifier is always zero.
 *
 * @param plus whether entries come with attributes and handles
 * @param maxNameBytes the limit on the entries, not counting what {@code plus} adds
 * @param maxResultBytes the limit on the whole result, after its status
 */
record ReadDir(NfsCall call, boolean plus, int maxNameBytes, int maxResultBytes) {
  /** The longest result, whatever the client allows. */
  static final int MAX_RESULT_BYTES = 128 << 10;

  /** The directory's attributes, the verifier, the end of the list and the end-of-file flag. */
  private static final int FRAME_BYTES = Fattr.POST_OP_BYTES + Long.BYTES + 2 * Integer.BYTES;

  /** An entry's mark, file id, name length and cookie. */
  private static final int ENTRY_BYTES = 2 * Integer.BYTES + 2 * Long.BYTES;

  private static final int PLUS_BYTES = Fattr.POST_OP_BYTES + 2 * Integer.BYTES + WireHandle.BYTES;

  /** For guessing how many entries will fit. */
  private static final int SHORT_NAME_BYTES = 8;

  static void serve(NfsCall call, boolean plus) {
    XdrReader in = call.arguments();
    Handle directory = call.readHandle();
    long cookie = in.readLong();
    in.readLong(); // The cookie's verifier.
    int nameBytes = in.readAtMost(MAX_RESULT_BYTES);
    int resultBytes = plus ? in.readAtMost(MAX_RESULT_BYTES) : nameBytes;
    var readDir = new ReadDir(call, plus, nameBytes == 0 ? resultBytes : nameBytes, resultBytes);
    boolean atTop = directory.equals(call.export().top());
    var request =
        new FileRequest.ReadDirectory(directory, cookie, readDir.likelyEntries(), plus, atTop);
    call.reserve(resultBytes, () -> call.submit(request, readDir::reply));
  }

  private int likelyEntries() {
    int entryBytes = ENTRY_BYTES + SHORT_NAME_BYTES;
    int inResult = maxResultBytes / (plus ? entryBytes + PLUS_BYTES : entryBytes);
    return Math.max(1, Math.min(inResult, maxNameBytes / entryBytes));
  }

  private void reply(Reply.Listing listing) {
    int count = 0;
    int nameBytes = 0;
    int resultBytes = FRAME_BYTES;
    for (Reply.Entry entry : listing.entries()) {
      int entryBytes = ENTRY_BYTES + XdrWriter.padded(entry.name().lengthBytes());
      int wholeBytes = plus ? entryBytes + PLUS_BYTES : entryBytes;
      nameBytes += entryBytes;
      if (resultBytes + wholeBytes > maxResultBytes || (count > 0 && nameBytes > maxNameBytes)) {
        break;
      }
      resultBytes += wholeBytes;
      count++;
    }
    if (resultBytes > maxResultBytes || (count == 0 && !listing.entries().isEmpty())) {
      throw Status.TOOSMALL.refusal();
    }
    XdrWriter out = call.startResult(resultBytes);
    Fattr.writePostOp(out, listing.directory());
    out.writeLong(0);
    for (Reply.Entry entry : listing.entries().subList(0, count)) {
      writeEntry(out, listing.directory(), entry);
    }
    out.writeBoolean(false).writeBoolean(listing.end() && count == listing.entries().size());
    call.send(out);
  }

  private void writeEntry(XdrWriter out, Attributes directory, Reply.Entry entry) {
    long fileId = Handle.fileId(entry.snapshotId(), entry.inode());
    Attributes attributes = entry.attributes();
    if (entry.name().equals(Lookup.PARENT)) {
      if (call.export().isTop(directory.handle())) {
        Handle above = call.export().above(directory.handle());
        fileId = Handle.fileId(above.snapshotId(), above.inode());
        attributes = attributes != null && above.equals(directory.handle()) ? directory : null;
      } else if (!call.export().isWholeVolume()) {
        attributes = null; // Only LOOKUP makes sure that the parent is still in the export.
      }
    }
    out.writeBoolean(true).writeLong(fileId).writeOpaque(entry.name().bytes());
    out.writeLong(entry.cookie());
    if (plus) {
      Fattr.writePostOp(out, attributes);
      out.writeBoolean(attributes != null);
      if (attributes != null) {
        call.writeHandle(out, attributes.handle());
      }
    }
  }
}
