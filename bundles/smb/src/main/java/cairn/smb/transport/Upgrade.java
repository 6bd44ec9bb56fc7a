package cairn.smb.transport;

import cairn.smb.session.Negotiate;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.Header;
import cairn.smb.wire.SmbCommand;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** The one SMB1 message that is understood: a negotiate that offers SMB2. MS-SMB2 3.3.5.3. */
final class Upgrade {
  static final int PROTOCOL = 0x424d53ff;

  private static final int COMMAND = 4;
  private static final int NEGOTIATE = 0x72;
  private static final int DIALECTS = 35;

  private Upgrade() {}

  /** The SMB2 NEGOTIATE that means the same; null if there is none. */
  static @Nullable ByteBuf translate(ByteBuf message) {
    if (message.readableBytes() < DIALECTS || message.getByte(COMMAND) != NEGOTIATE) {
      return null;
    }
    String names =
        message.toString(DIALECTS, message.readableBytes() - DIALECTS, StandardCharsets.ISO_8859_1);
    boolean wildcard = names.contains("\2SMB 2.???\0");
    if (!wildcard && !names.contains("\2SMB 2.002\0")) {
      return null;
    }
    return Header.start(Unpooled.buffer(), SmbCommand.NEGOTIATE.code(), 0)
        .writeShortLE(36)
        .writeShortLE(1)
        .writeZero(32)
        .writeShortLE(wildcard ? Negotiate.WILDCARD : Dialect.SMB_2_0_2.code());
  }
}
