package cairn.nfs.rpc;

import cairn.net.Framing;

/** RFC 5531 section 11: the top bit marks a record's last fragment, and the rest is its length. */
public record RecordMarking(int maxMessageBytes) implements Framing {
  private static final int LAST_FRAGMENT = 1 << 31;

  @Override
  public int fragmentBytes(int prefix) {
    return prefix & ~LAST_FRAGMENT;
  }

  @Override
  public boolean endsMessage(int prefix) {
    return (prefix & LAST_FRAGMENT) != 0;
  }

  @Override
  public int prefix(int messageBytes) {
    return LAST_FRAGMENT | messageBytes;
  }
}
