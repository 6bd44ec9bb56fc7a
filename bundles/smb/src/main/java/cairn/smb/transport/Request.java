package cairn.smb.transport;

import cairn.smb.call.SmbTree;
import cairn.smb.crypto.Signer;
import cairn.smb.session.Connection;
import cairn.smb.session.Session;
import cairn.smb.session.SetupRequest;
import cairn.smb.session.Tree;
import cairn.smb.wire.Dialect;
import cairn.smb.wire.FileId;
import cairn.smb.wire.Header;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbCommand;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request, from its arrival to its final reply. */
final class Request implements SetupRequest {
  private static final int ERROR_SIZE = 9;

  private final Compound compound;
  private final ByteBuf message;
  private final ByteBuf body;
  private final long messageId;
  private final int flags;
  private final @Nullable SmbCommand command;
  private final int creditCharge;

  private @Nullable Session session;
  private @Nullable Tree tree;
  private FileId file = FileId.NONE;

  /** Why the CREATE that it is, or is related to, made no open. */
  private @Nullable NtStatus openFailure;

  private @Nullable ByteBuf reply;
  private NtStatus status = NtStatus.SUCCESS;
  private @Nullable Runnable onCancel;
  private Consumer<ByteBuf> beforeSending = _ -> {};
  private List<Runnable> afterReply = List.of();
  private boolean signReply;
  private boolean starved;
  private boolean async;
  private boolean cancelled;
  private boolean concluded;

  Request(Compound compound, ByteBuf message) {
    this.compound = compound;
    this.message = message;
    body = message.slice(Header.BYTES, message.readableBytes() - Header.BYTES);
    messageId = message.getLongLE(Header.MESSAGE_ID);
    flags = message.getIntLE(Header.FLAGS);
    command = SmbCommand.of(message.getUnsignedShortLE(Header.COMMAND));
    Connection connection = compound.channel().connection();
    boolean counted = connection.hasNegotiated() && connection.dialect() != Dialect.SMB_2_0_2;
    creditCharge = counted ? Math.max(1, message.getUnsignedShortLE(Header.CREDIT_CHARGE)) : 1;
  }

  Compound compound() {
    return compound;
  }

  boolean is(SmbCommand other) {
    return command == other;
  }

  boolean hasFlag(int flag) {
    return (flags & flag) != 0;
  }

  int creditCharge() {
    return creditCharge;
  }

  /** Whether its command exists, and its body has that command's fixed fields. */
  boolean isWellFormed() {
    return command != null
        && !hasFlag(Header.ASYNC)
        && body.capacity() >= Short.BYTES
        && command.hasStructureSize(body.getUnsignedShortLE(0))
        && body.capacity() >= fixedBytes();
  }

  boolean isOn(Tree other) {
    return tree == other;
  }

  /** Notes that there is no memory for its reply. */
  void starve() {
    starved = true;
  }

  boolean isStarved() {
    return starved;
  }

  /** Finds the session that it names, or takes that of the request it is related to. */
  @Nullable Session findSession() {
    if (hasFlag(Header.RELATED)) {
      Request previous = compound.previous();
      session = previous == null ? null : previous.session;
      SmbException.require(session != null, NtStatus.INVALID_PARAMETER);
    } else {
      session = connection().session(message.getLongLE(Header.SESSION_ID));
    }
    return session;
  }

  Tree findTree() {
    Request related = related();
    tree = related != null ? related.tree : session().tree(message.getIntLE(Header.TREE_ID));
    SmbException.require(tree != null && tree.isConnected(), NtStatus.NETWORK_NAME_DELETED);
    return tree();
  }

  /** Takes the open of the request it is related to, or fails as the CREATE of that open did. */
  void inheritFile() {
    Request related = related();
    if (related != null && !is(SmbCommand.CREATE)) {
      file = related.file;
      openFailure = related.openFailure;
      if (openFailure != null) {
        throw new SmbException(openFailure);
      }
    }
  }

  void cancel() {
    cancelled = true;
    Runnable action = onCancel;
    onCancel = null;
    if (action != null && !concluded) {
      action.run();
    }
  }

  /** Makes the final reply, from what the handler wrote or from how it failed. */
  Response conclude(@Nullable Throwable failure) {
    concluded = true;
    if (failure != null) {
      SmbException refusal = Dispatcher.refusal(this, failure);
      status = refusal.status();
      writeError(reply(ERROR_SIZE, 0), refusal.errorData());
    } else if (reply == null) {
      status = status == NtStatus.SUCCESS ? NtStatus.INTERNAL_ERROR : status;
      writeError(reply(ERROR_SIZE, 0), new byte[0]);
    }
    if (is(SmbCommand.CREATE) && status != NtStatus.SUCCESS) {
      openFailure = status;
    }
    ByteBuf out = Objects.requireNonNull(reply);
    reply = null;
    fillIn(out, status, async ? 0 : compound.channel().grant(this));
    Signer signer = signReply && session != null ? session.signer() : null;
    return new Response(out, signer, beforeSending, () -> afterReply.forEach(Runnable::run));
  }

  @Override
  public SmbCommand command() {
    return Objects.requireNonNull(command);
  }

  @Override
  public long messageId() {
    return messageId;
  }

  @Override
  public boolean isReplay() {
    return hasFlag(Header.REPLAY) && connection().dialect().atLeast(Dialect.SMB_3_0);
  }

  @Override
  public boolean isLast() {
    return compound.isLast(this);
  }

  @Override
  public Connection connection() {
    return compound.channel().connection();
  }

  @Override
  public Session session() {
    return Objects.requireNonNull(session);
  }

  @Override
  public Tree tree() {
    return Objects.requireNonNull(tree);
  }

  @Override
  public boolean mayReach(SmbTree other) {
    return other instanceof Tree reached
        && reached.session() == session
        && (compound.sealedBy() != null || !reached.requiresEncryption());
  }

  @Override
  public ByteBuf message() {
    return message;
  }

  @Override
  public ByteBuf body() {
    return body;
  }

  @Override
  public ByteBuf slice(long offset, long bytes) {
    if (bytes == 0) {
      return message.slice(0, 0);
    }
    SmbException.require(
        offset >= Header.BYTES + fixedBytes() && bytes > 0 && bytes <= message.capacity() - offset,
        NtStatus.INVALID_PARAMETER);
    return message.slice((int) offset, (int) bytes);
  }

  @Override
  public FileId fileId(int bodyIndex) {
    if (!hasFlag(Header.RELATED) || file.equals(FileId.NONE)) {
      file = FileId.at(body, bodyIndex);
    }
    return file;
  }

  @Override
  public void opened(FileId opened) {
    file = opened;
  }

  @Override
  public ByteBuf reply(int structureSize, int variableBytes) {
    ByteBuf fresh = start(structureSize, variableBytes);
    if (reply != null) {
      reply.release();
    }
    reply = fresh;
    return fresh;
  }

  @Override
  public void status(NtStatus other) {
    status = other;
  }

  @Override
  public void goAsync() {
    if (async || concluded) {
      return;
    }
    // Windows gives this status too: what follows in the compound would wait without end.
    SmbException.require(isLast() || !is(SmbCommand.CHANGE_NOTIFY), NtStatus.INTERNAL_ERROR);
    boolean endless = is(SmbCommand.CHANGE_NOTIFY) || is(SmbCommand.LOCK);
    int heldBytes = endless ? compound.bytesHeldWhileWaiting(this) : 0;
    compound.channel().wentAsync(this, heldBytes);
    async = true;
    ByteBuf interim = writeError(start(ERROR_SIZE, 0), new byte[0]);
    fillIn(interim, NtStatus.PENDING, compound.channel().grant(this));
    compound.sendInterim(Response.plain(interim), endless && isLast());
  }

  @Override
  public void onCancel(Runnable action) {
    onCancel = action;
    if (cancelled) {
      cancel();
    }
  }

  @Override
  public void afterReply(Runnable action) {
    afterReply = Stream.concat(afterReply.stream(), Stream.of(action)).toList();
  }

  @Override
  public boolean isProtected() {
    return hasFlag(Header.SIGNED) || compound.sealedBy() != null;
  }

  @Override
  public boolean isUpgrade() {
    return compound.isUpgrade();
  }

  @Override
  public @Nullable Session namedSession() {
    return session;
  }

  @Override
  public void answerFor(Session made) {
    session = made;
  }

  @Override
  public void answerFor(Tree made) {
    tree = made;
  }

  @Override
  public void signReply() {
    signReply = true;
  }

  @Override
  public void beforeSending(Consumer<ByteBuf> action) {
    beforeSending = action;
  }

  private @Nullable Request related() {
    return hasFlag(Header.RELATED) ? compound.previous() : null;
  }

  /** An odd StructureSize counts one byte of the variable part. */
  private int fixedBytes() {
    return body.getUnsignedShortLE(0) & ~1;
  }

  private ByteBuf start(int structureSize, int variableBytes) {
    ByteBuf out =
        compound.channel().outbound().allocate(Header.BYTES + structureSize + variableBytes + 7);
    return Header.start(out, message.getUnsignedShortLE(Header.COMMAND), messageId)
        .writeShortLE(structureSize);
  }

  private static ByteBuf writeError(ByteBuf out, byte[] data) {
    return out.writeShort(0).writeIntLE(data.length).writeBytes(data);
  }

  private void fillIn(ByteBuf out, NtStatus result, int credits) {
    out.writeZero(
        Math.max(0, Header.BYTES + out.getUnsignedShortLE(Header.BYTES) - out.writerIndex()));
    out.setShortLE(Header.CREDIT_CHARGE, message.getShortLE(Header.CREDIT_CHARGE));
    out.setIntLE(Header.STATUS, result.code()).setShortLE(Header.CREDITS, credits);
    int echoed = flags & (Header.RELATED | Header.PRIORITY);
    out.setIntLE(Header.FLAGS, Header.RESPONSE | echoed | (async ? Header.ASYNC : 0));
    out.setLongLE(Header.ASYNC_ID, async ? messageId : message.getLongLE(Header.ASYNC_ID));
    if (!async && tree != null) {
      out.setIntLE(Header.TREE_ID, tree.id());
    }
    out.setLongLE(
        Header.SESSION_ID, session != null ? session.id() : message.getLongLE(Header.SESSION_ID));
  }
}
