package cairn.mirror.peer;

import cairn.api.storage.StorageException;
import cairn.mirror.protocol.Done;
import cairn.mirror.protocol.Link;
import cairn.mirror.protocol.Request;
import java.io.IOException;
import java.util.concurrent.atomic.LongAdder;

/** Finds the way to a source. */
public final class Dialer {
  private final Keyring keyring;
  private final Link local;
  private final LongAdder receivedBytes = new LongAdder();

  public Dialer(Keyring keyring, Link local) {
    this.keyring = keyring;
    this.local = local;
  }

  /**
   * Prepares a connection, which is not made until it is used.
   *
   * @param peer as a relationship has it
   */
  public Connection open(String peer) {
    return isLocal(peer)
        ? new LocalConnection(local)
        : new RemoteConnection(keyring, () -> require(peer), receivedBytes);
  }

  /**
   * Spends a token, and remembers its source. A name that is known gets the new address and key.
   */
  public void addPeer(String name, String address, String tokenText, String ownName)
      throws IOException {
    Token token = Token.parse(tokenText);
    Peer peer = Peer.parse(name, address, token.key());
    try (Connection connection = new RemoteConnection(keyring, () -> peer, receivedBytes)) {
      connection.upstream().call(new Request.Join(token.secret(), ownName), Done.class);
    }
    keyring.addSource(peer);
  }

  /** What goes before a source's name: nothing, or {@code PEER:}. */
  public String prefix(String peer) {
    if (isLocal(peer)) {
      return "";
    }
    String unknown = peer.startsWith(Keyring.BY_KEY) ? "?" : peer;
    return keyring.source(peer).map(Peer::name).orElse(unknown) + ":";
  }

  public long receivedBytes() {
    return receivedBytes.sum();
  }

  private boolean isLocal(String peer) {
    return peer.isEmpty()
        || (peer.startsWith(Keyring.BY_KEY)
            && keyring.hasKey()
            && peer.equals(Keyring.BY_KEY + keyring.key()));
  }

  private Peer require(String peer) {
    String what =
        peer.startsWith(Keyring.BY_KEY) ? "the source is no peer" : "there is no peer " + peer;
    return keyring
        .source(peer)
        .orElseThrow(
            () ->
                new StorageException(
                    what + "; run 'snapmirror peer token' there and 'snapmirror peer add' here"));
  }
}
