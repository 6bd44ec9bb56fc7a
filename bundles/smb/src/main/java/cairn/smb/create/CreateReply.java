package cairn.smb.create;

import cairn.api.fs.Attributes;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.Chain;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Open;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;

/** The reply to a CREATE, as it is put together: MS-SMB2 2.2.14. */
public final class CreateReply {
  private static final int STRUCTURE_SIZE = 89;
  private static final int TAG_OFFSET = 16;
  private static final int DATA_OFFSET = 24;

  /** What was done, in the order of the codes. */
  public enum Action {
    SUPERSEDED,
    OPENED,
    CREATED,
    OVERWRITTEN
  }

  private final Map<String, ByteBuf> contexts = new LinkedHashMap<>();
  private Action action = Action.OPENED;
  private int oplockLevel;

  CreateReply() {}

  public Action action() {
    return action;
  }

  public void setAction(Action value) {
    action = value;
  }

  public void setOplockLevel(int value) {
    oplockLevel = value;
  }

  /** Adds a context with a tag of four letters, and returns the buffer for its data. */
  public ByteBuf context(String tag) {
    ByteBuf data = Unpooled.buffer();
    contexts.put(tag, data);
    return data;
  }

  void write(SmbRequest request, Open open, Attributes file) {
    ByteBuf out = request.reply(STRUCTURE_SIZE, 0);
    out.writeByte(oplockLevel).writeByte(0).writeIntLE(action.ordinal());
    open.id().writeTo(FileFacts.writeSummary(out, open, file).writeIntLE(0));
    int fields = out.writerIndex();
    int start = out.writeLongLE(0).writerIndex();
    var chain = new Chain(out, Long.BYTES, Integer.MAX_VALUE);
    contexts.forEach((tag, data) -> chain.add(entry -> writeContext(entry, tag, data)));
    if (!chain.isEmpty()) {
      out.setIntLE(fields, start).setIntLE(fields + Integer.BYTES, chain.lengthBytes());
    }
    request.opened(open.id());
  }

  private static void writeContext(ByteBuf out, String tag, ByteBuf data) {
    out.writeIntLE(0).writeShortLE(TAG_OFFSET).writeShortLE(tag.length());
    out.writeShortLE(0).writeShortLE(DATA_OFFSET).writeIntLE(data.readableBytes());
    out.writeCharSequence(tag, StandardCharsets.US_ASCII);
    out.writeZero(DATA_OFFSET - TAG_OFFSET - tag.length()).writeBytes(data);
  }
}
