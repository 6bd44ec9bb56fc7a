package cairn.launcher;

import java.net.InetAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The flags of {@code run} and {@code check}, as {@code --flag VALUE} or {@code --flag=VALUE}. */
final class Flags {
  private static final int MAX_PORT = 65_535;

  private final Map<String, String> values = new HashMap<>();

  Flags(String[] arguments, String... known) throws Refusal {
    for (int index = 0; index < arguments.length; index++) {
      String[] parts = arguments[index].split("=", 2);
      String flag = parts[0];
      if (!List.of(known).contains(flag)) {
        String kind = flag.startsWith("-") ? "unknown flag" : "unexpected argument";
        throw new Refusal(kind + " '" + flag + "'; the flags are " + String.join(", ", known));
      }
      boolean follows = index + 1 < arguments.length && !arguments[index + 1].startsWith("--");
      String value = parts.length == 2 ? parts[1] : follows ? arguments[++index] : "";
      if (value.isEmpty()) {
        throw new Refusal(flag + " needs a value");
      }
      if (values.put(flag, value) != null) {
        throw new Refusal(flag + " is given twice");
      }
    }
  }

  Path home() {
    return Path.of(values.getOrDefault("--home", "cairn-home")).toAbsolutePath();
  }

  String name() throws Refusal {
    String name = values.getOrDefault("--name", "cairn");
    if (!name.matches("[A-Za-z0-9][\\w.-]{0,62}")) {
      throw new Refusal(
          "--name '" + name + "' must be 1 to 63 letters, digits, dots, hyphens or underscores");
    }
    return name;
  }

  InetAddress listenAddress() throws Refusal {
    String address = values.getOrDefault("--listen", "127.0.0.1");
    try {
      if (address.equals("localhost")) {
        return InetAddress.getLoopbackAddress();
      }
      if (address.contains(":") || address.matches("(\\d+\\.){3}\\d+")) {
        return InetAddress.ofLiteral(address);
      }
    } catch (IllegalArgumentException e) {
      throw notAnAddress(address);
    }
    throw notAnAddress(address);
  }

  /** An offset at which even the highest standard port is a port. */
  int portOffset(int highestPort) throws Refusal {
    String offset = values.getOrDefault("--port-offset", "10000");
    int highest = MAX_PORT - highestPort;
    if (!offset.matches("\\d{1,5}") || Integer.parseInt(offset) > highest) {
      throw new Refusal("--port-offset '" + offset + "' must be a number from 0 to " + highest);
    }
    return Integer.parseInt(offset);
  }

  private static Refusal notAnAddress(String text) {
    return new Refusal("--listen '" + text + "' is not an IP address; 0.0.0.0 means all of them");
  }
}
