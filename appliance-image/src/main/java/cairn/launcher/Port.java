package cairn.launcher;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.nio.channels.NetworkChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;

/** A standard port that some module will listen on. */
record Port(int number, String protocol) {
  /** Reads {@code 2049/tcp}. */
  static Port parse(String text) {
    String[] parts = text.split("/", 2);
    return new Port(Integer.parseInt(parts[0]), parts[1]);
  }

  /** Binds it for a moment, to learn of trouble before a first boot has made any disk. */
  void probe(InetAddress address, int offset) throws Refusal {
    try (NetworkChannel channel =
        protocol.equals("udp") ? DatagramChannel.open() : ServerSocketChannel.open()) {
      channel.bind(new InetSocketAddress(address, number + offset));
    } catch (IOException | UnsupportedAddressTypeException e) {
      String reason = String.valueOf(e.getMessage());
      String port =
          "port " + (number + offset) + "/" + protocol + " on " + address.getHostAddress();
      if (reason.contains("in use")) {
        throw new Refusal(port + " is already in use; free it, or give another --port-offset");
      }
      if (reason.contains("denied")) {
        throw new Refusal(port + " needs root; give a --port-offset of 1024 or more");
      }
      throw new Refusal("cannot listen at " + port + " (" + reason + "); is --listen this host's?");
    }
  }
}
