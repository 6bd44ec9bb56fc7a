package cairn.smb.transport;

import cairn.smb.crypto.Signer;
import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A reply that is complete but for its place in a compound.
 *
 * @param signer null if it is not to be signed
 * @param beforeSending sees the message as it will be sent, before any encryption
 * @param afterSending runs once its frame has been queued
 */
record Response(
    ByteBuf message,
    @Nullable Signer signer,
    Consumer<ByteBuf> beforeSending,
    Runnable afterSending) {
  /** One that is not signed, and that nothing waits for. */
  static Response plain(ByteBuf message) {
    return new Response(message, null, _ -> {}, () -> {});
  }
}
