package cairn.nfs.portmap;

import java.net.Inet6Address;
import java.net.InetAddress;

/** Where one version of a program is served. */
record Mapping(int program, int version, int protocol, int port) {
  static final int TCP = 6;
  static final int UDP = 17;

  /** The transport's name, as in RFC 5665. */
  String networkId(InetAddress server) {
    return (protocol == TCP ? "tcp" : "udp") + (server instanceof Inet6Address ? "6" : "");
  }

  /** The address followed by the two bytes of the port, as in RFC 5665. */
  String universalAddress(InetAddress server) {
    String host = server.getHostAddress().replaceFirst("%.*", "");
    return host + "." + (port >> Byte.SIZE) + "." + (port & 0xff);
  }
}
