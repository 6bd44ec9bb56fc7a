package cairn.smb.session;

import cairn.api.fs.Credentials;
import cairn.api.identity.Logins;
import cairn.api.identity.User;
import cairn.smb.auth.Authentication;
import cairn.smb.auth.Proof;
import cairn.smb.call.Attachments;
import cairn.smb.call.Handler;
import cairn.smb.call.Lifecycle;
import cairn.smb.call.SmbSession;
import cairn.smb.crypto.Keys;
import cairn.smb.crypto.PreauthHash;
import cairn.smb.crypto.Sealer;
import cairn.smb.crypto.Signer;
import cairn.smb.share.Share;
import cairn.smb.wire.NtStatus;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One login on a connection, from its first token on. */
public final class Session implements SmbSession {
  private static final User GUEST =
      new User(Logins.GUEST, new Credentials(Credentials.NOBODY, Credentials.NOBODY, List.of()));

  private final long id;
  private final Connection connection;
  private final Instant started = Instant.now();
  private final Attachments attachments = new Attachments();
  private final Map<Integer, Tree> trees = new ConcurrentHashMap<>();

  private volatile User user = GUEST;
  private volatile boolean signing;
  private volatile boolean encrypting;
  private PreauthHash hash;
  private @Nullable Authentication authentication;
  private @Nullable Signer signer;
  private @Nullable Sealer sealer;
  private boolean checkingToken;
  private boolean signingRequired;
  private boolean valid;
  private boolean ended;
  private int lastTreeId;

  Session(long id, Connection connection, PreauthHash hash) {
    this.id = id;
    this.connection = connection;
    this.hash = hash;
  }

  @Override
  public long id() {
    return id;
  }

  @Override
  public Connection connection() {
    return connection;
  }

  @Override
  public String userName() {
    return user.name();
  }

  @Override
  public Credentials credentials() {
    return user.credentials();
  }

  @Override
  public boolean isGuest() {
    return user.equals(GUEST);
  }

  @Override
  public Attachments attachments() {
    return attachments;
  }

  public Instant started() {
    return started;
  }

  /** Whether it has logged in, and has not ended. */
  public boolean isValid() {
    return valid && !ended;
  }

  /** Null for a guest, and before the login. */
  public @Nullable Signer signer() {
    return signer;
  }

  /** Null if there is no signer, or the connection cannot encrypt. */
  public @Nullable Sealer sealer() {
    return sealer;
  }

  public boolean requiresSigning() {
    return signingRequired;
  }

  /** Notes how its client protected the latest request to a tree. */
  public void noteProtection(boolean signed, boolean encrypted) {
    signing = signed;
    encrypting = encrypted;
  }

  public boolean isSigning() {
    return signing;
  }

  public boolean isEncrypting() {
    return encrypting;
  }

  public @Nullable Tree tree(int treeId) {
    return trees.get(treeId);
  }

  public Collection<Tree> trees() {
    return Collections.unmodifiableCollection(trees.values());
  }

  /** Logs it off, from any thread, and keeps none of its durable opens. */
  public CompletableFuture<?> terminate() {
    return connection.later(() -> end(Lifecycle.Ending.TREE_DISCONNECT));
  }

  /** Gives a token to the login that is under way, or to a new one. */
  CompletableFuture<Authentication.Step> accept(byte[] token) {
    SmbException.require(!checkingToken, NtStatus.REQUEST_NOT_ACCEPTED);
    if (authentication == null) {
      Server server = connection.server();
      authentication =
          new Authentication(server.logins(), connection.client().getAddress(), server.name());
    }
    checkingToken = true;
    return authentication
        .accept(token)
        .whenCompleteAsync((_, _) -> checkingToken = false, connection);
  }

  void addToHash(ByteBuf message) {
    hash = hash.with(message);
  }

  /**
   * Ends a login. A guest's session has no keys, so it can never become a user's.
   *
   * @param byHolder whether the request was signed or encrypted. Anybody on the way could have sent
   *     another, so that cannot change who the session is.
   */
  void loggedIn(Proof proof, boolean clientRequiresSigning, boolean byHolder) {
    SmbException.require(!ended, NtStatus.USER_SESSION_DELETED);
    User proven = proof.user();
    if (proven != null && !valid) {
      Terms terms = connection.terms();
      var keys = new Keys(terms.dialect(), proof.sessionKey(), hash);
      signer = keys.signer(terms.signing());
      sealer = terms.cipher() == null ? null : keys.sealer(terms.cipher());
      signingRequired = clientRequiresSigning || terms.eitherRequiresSigning();
    }
    SmbException.require(proven == null || signer != null, NtStatus.ACCESS_DENIED);
    User next = proven == null ? GUEST : proven;
    SmbException.require(
        !valid || byHolder || next.name().equals(user.name()), NtStatus.ACCESS_DENIED);
    user = next;
    authentication = null;
    valid = true;
    connection.server().sessions().add(this);
  }

  /** Connects a share, or with null the pipes. */
  Tree connect(@Nullable Share share) {
    SmbException.require(isValid(), NtStatus.USER_SESSION_DELETED);
    SmbException.require(
        connection.treeCount() < Connection.MAX_TREES && lastTreeId < Integer.MAX_VALUE,
        NtStatus.INSUFFICIENT_RESOURCES);
    var tree = new Tree(++lastTreeId, this, share);
    trees.put(tree.id(), tree);
    return tree;
  }

  CompletableFuture<?> disconnect(Tree tree, Lifecycle.Ending why) {
    return trees.remove(tree.id()) == null ? Handler.DONE : tree.end(why);
  }

  CompletableFuture<?> disconnect(Share share) {
    return Futures.all(
        trees.values(),
        tree ->
            tree.isOf(share) ? disconnect(tree, Lifecycle.Ending.TREE_DISCONNECT) : Handler.DONE);
  }

  CompletableFuture<?> end(Lifecycle.Ending why) {
    ended = true;
    connection.forget(this);
    return Futures.all(trees.values(), tree -> disconnect(tree, why));
  }
}
