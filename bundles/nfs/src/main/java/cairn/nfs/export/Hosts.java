package cairn.nfs.export;

import java.net.InetAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A set of clients: an address, a network in CIDR form, or {@code *} for all. */
public final class Hosts {
  static final Hosts ALL = new Hosts("*", new byte[0], 0);

  private static final String OCTET = "(?:0|[1-9]\\d{0,2})";
  private static final Pattern FORM =
      Pattern.compile(
          "(?:((?:%s\\.){3}%s)|\\[([0-9a-fA-F.]*:[0-9a-fA-F:.]*)])(?:/(\\d{1,3}))?"
              .formatted(OCTET, OCTET));

  private final String text;
  private final byte[] network;
  private final int prefixBits;

  private Hosts(String text, byte[] network, int prefixBits) {
    this.text = text;
    this.network = network;
    this.prefixBits = prefixBits;
  }

  /** Reads {@code 10.0.0.7}, {@code 10.0.0.0/24}, {@code [fd00::]/64} or {@code *}. */
  static Hosts parse(String text) {
    if (text.equals(ALL.text)) {
      return ALL;
    }
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      throw notHosts(text);
    }
    byte[] network;
    try {
      network = InetAddress.ofLiteral(form.group(form.group(1) == null ? 2 : 1)).getAddress();
    } catch (IllegalArgumentException malformed) {
      throw notHosts(text);
    }
    int addressBits = network.length * Byte.SIZE;
    int prefixBits = form.group(3) == null ? addressBits : Integer.parseInt(form.group(3));
    if (prefixBits > addressBits) {
      throw notHosts(text);
    }
    return new Hosts(text, network, prefixBits);
  }

  /** How many bits of the address this set fixes; -1 if the address is not in it. */
  int matchBits(byte[] address) {
    if (network.length > 0 && address.length != network.length) {
      return -1;
    }
    for (int bit = 0; bit < prefixBits; bit += Byte.SIZE) {
      int mask = 0xff00 >> Math.min(Byte.SIZE, prefixBits - bit) & 0xff;
      if (((address[bit / Byte.SIZE] ^ network[bit / Byte.SIZE]) & mask) != 0) {
        return -1;
      }
    }
    return prefixBits;
  }

  @Override
  public String toString() {
    return text;
  }

  private static IllegalArgumentException notHosts(String text) {
    return new IllegalArgumentException(
        "'"
            + text
            + "' is not an address or a network; write 10.0.0.7, 10.0.0.0/24, [fd00::]/64"
            + " or *");
  }
}
