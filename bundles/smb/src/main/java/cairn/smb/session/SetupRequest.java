package cairn.smb.session;

import cairn.smb.call.SmbRequest;
import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A request as the commands of this package see it. */
public interface SetupRequest extends SmbRequest {
  @Override
  Connection connection();

  @Override
  Session session();

  @Override
  Tree tree();

  /** The header and the body. */
  ByteBuf message();

  /** Whether it was signed or encrypted. */
  boolean isProtected();

  /** Whether it stands for an SMB1 negotiate. */
  boolean isUpgrade();

  /** The session that its header names, even one that has not logged in. */
  @Nullable Session namedSession();

  /** Puts a session's id in the reply. */
  void answerFor(Session session);

  /** Puts a tree's id in the reply. */
  void answerFor(Tree tree);

  /** Has the reply signed even if the request was not. */
  void signReply();

  /** Shows an action the whole reply, as it will be sent. */
  void beforeSending(Consumer<ByteBuf> action);
}
