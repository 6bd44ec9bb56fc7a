package cairn.net;

import org.osgi.annotation.versioning.ConsumerType;

/** How a stream is cut into messages: each is one or more fragments behind a four-byte prefix. */
@ConsumerType
public interface Framing {
  int PREFIX_BYTES = Integer.BYTES;

  /** A longer message loses its connection. */
  int maxMessageBytes();

  /** The length of the fragment behind this prefix; negative if the prefix is illegal. */
  int fragmentBytes(int prefix);

  /** Whether the fragment behind this prefix ends its message. */
  boolean endsMessage(int prefix);

  /** The prefix for a whole message of this length. */
  int prefix(int messageBytes);
}
