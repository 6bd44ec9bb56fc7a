package cairn.smb.transport;

import cairn.net.Link;
import cairn.smb.crypto.Sealer;
import cairn.smb.crypto.Signer;
import cairn.smb.session.Session;
import cairn.smb.session.Tree;
import cairn.smb.wire.Header;
import cairn.smb.wire.SmbCommand;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sends a connection's frames: MS-SMB2 3.3.4.1. */
final class Outbound {
  private static final int OPLOCK_BREAK_SIZE = 24;

  private final Link link;
  private final ByteBufAllocator allocator;

  Outbound(Link link) {
    this.link = link;
    ByteBuf sample = link.allocate(1);
    allocator = sample.alloc();
    sample.release();
  }

  /** A direct buffer that can grow. */
  ByteBuf allocate(int expectedBytes) {
    return allocator.directBuffer(expectedBytes);
  }

  void release(int chargeBytes) {
    link.release(chargeBytes);
  }

  /**
   * Sends replies as one frame, and frees them.
   *
   * @param padded whether they answer a compound, whose last reply is aligned like the others
   * @param releasedBytes the charge that ends when the frame has left
   */
  void send(
      List<Response> responses, boolean padded, @Nullable Session sealedBy, int releasedBytes) {
    if (responses.isEmpty()) {
      release(releasedBytes);
      return;
    }
    List<ByteBuf> parts = new ArrayList<>(responses.size());
    for (Response response : responses) {
      ByteBuf message = padded ? Header.align(response.message()) : response.message();
      if (parts.isEmpty()) {
        message.setIntLE(Header.FLAGS, message.getIntLE(Header.FLAGS) & ~Header.RELATED);
      }
      parts.add(message);
      message.setIntLE(Header.NEXT, parts.size() == responses.size() ? 0 : message.readableBytes());
      if (sealedBy == null && response.signer() instanceof Signer signer) {
        signer.sign(message);
      }
      response.beforeSending().accept(message);
    }
    write(sealedBy == null ? parts : List.of(seal(parts, sealedBy)), releasedBytes);
    responses.forEach(response -> response.afterSending().run());
  }

  /** MS-SMB2 3.3.4.6 and 3.3.4.7. A lease belongs to no session. */
  void sendBreak(Tree holder, byte[] body) {
    Session session = holder.session();
    ByteBuf message =
        Header.start(allocate(Header.BYTES + body.length), SmbCommand.OPLOCK_BREAK.code(), -1);
    message.setIntLE(Header.FLAGS, Header.RESPONSE).writeBytes(body);
    if (message.getShortLE(Header.BYTES) == OPLOCK_BREAK_SIZE) {
      message.setLongLE(Header.SESSION_ID, session.id());
    }
    boolean sealed = session.isValid() && (holder.requiresEncryption() || session.isEncrypting());
    send(List.of(Response.plain(message)), false, sealed ? session : null, 0);
  }

  private ByteBuf seal(List<ByteBuf> parts, Session session) {
    ByteBuf frame = allocate(Sealer.HEADER_BYTES + length(parts) + Sealer.SPARE_BYTES);
    frame.writerIndex(Sealer.HEADER_BYTES);
    for (ByteBuf part : parts) {
      frame.writeBytes(part);
      part.release();
    }
    Objects.requireNonNull(session.sealer()).seal(frame, session.id());
    return frame;
  }

  private void write(List<ByteBuf> parts, int releasedBytes) {
    int bytes = length(parts);
    boolean charged = bytes <= releasedBytes;
    link.send(link.allocate(Inbound.PREFIX_BYTES).writeInt(bytes), true, 0);
    for (int i = 0; i < parts.size(); i++) {
      link.send(parts.get(i), charged, i == parts.size() - 1 ? releasedBytes : 0);
    }
  }

  private static int length(List<ByteBuf> parts) {
    int bytes = 0;
    for (ByteBuf part : parts) {
      bytes += part.readableBytes();
    }
    return bytes;
  }
}
