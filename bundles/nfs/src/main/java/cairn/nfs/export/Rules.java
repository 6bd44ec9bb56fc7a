package cairn.nfs.export;

import cairn.api.fs.Credentials;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What an export lets each client do. Of the entries in {@code readWrite} and {@code readOnly} that
 * match a client, the narrowest decides; in a tie it may only read.
 *
 * @param root clients whose root is not squashed; this admits nobody by itself
 */
public record Rules(List<Hosts> readWrite, List<Hosts> readOnly, List<Hosts> root) {
  static final int MAX_HOSTS = 256;
  static final int NOBODY = 65_534;

  private static final Credentials ANONYMOUS = new Credentials(NOBODY, NOBODY, List.of());

  /** A colon that is not inside the brackets of an IPv6 address. */
  private static final Pattern SEPARATOR = Pattern.compile(":(?![^\\[]{0,45}])");

  /** What one client may do, and as whom. */
  public record Admission(boolean writable, Credentials credentials) {}

  /** Reads {@code rw=HOSTS,ro=HOSTS,root=HOSTS}, where colons separate the hosts. */
  public static Rules parse(String text) {
    List<Hosts> readWrite = new ArrayList<>();
    List<Hosts> readOnly = new ArrayList<>();
    List<Hosts> root = new ArrayList<>();
    for (String option : text.split(",", -1)) {
      String[] parts = option.split("=", 2);
      List<Hosts> list =
          switch (parts[0]) {
            case "rw" -> readWrite;
            case "ro" -> readOnly;
            case "root" -> root;
            default ->
                throw new IllegalArgumentException(
                    "unknown export option '"
                        + parts[0]
                        + "'; write rw=HOSTS,ro=HOSTS,root=HOSTS,"
                        + " with colons between hosts");
          };
      if (parts.length == 1) {
        throw new IllegalArgumentException(
            "%s needs hosts; write %s=* for all clients".formatted(option, option));
      }
      for (String hosts : SEPARATOR.split(parts[1], -1)) {
        list.add(Hosts.parse(hosts));
      }
      if (readWrite.size() + readOnly.size() + root.size() > MAX_HOSTS) {
        throw new IllegalArgumentException("an export names at most " + MAX_HOSTS + " hosts");
      }
    }
    if (readWrite.isEmpty() && readOnly.isEmpty()) {
      throw new IllegalArgumentException("no client would be admitted; add rw=HOSTS or ro=HOSTS");
    }
    return new Rules(List.copyOf(readWrite), List.copyOf(readOnly), List.copyOf(root));
  }

  /**
   * Decides on a client.
   *
   * @param claimed who it says that it is; null if it does not say
   */
  public Optional<Admission> admit(InetAddress client, @Nullable Credentials claimed) {
    byte[] address = client.getAddress();
    int writeBits = narrowestMatch(readWrite, address);
    int readBits = narrowestMatch(readOnly, address);
    if (writeBits < 0 && readBits < 0) {
      return Optional.empty();
    }
    Credentials credentials = ANONYMOUS;
    if (claimed != null) {
      credentials = narrowestMatch(root, address) >= 0 ? claimed : squash(claimed);
    }
    return Optional.of(new Admission(writeBits > readBits, credentials));
  }

  /** The form that {@link #parse} reads. */
  @Override
  public String toString() {
    var options = new StringJoiner(",");
    describe(options, "rw=", readWrite);
    describe(options, "ro=", readOnly);
    describe(options, "root=", root);
    return options.toString();
  }

  private static void describe(StringJoiner options, String name, List<Hosts> list) {
    if (!list.isEmpty()) {
      options.add(list.stream().map(Hosts::toString).collect(Collectors.joining(":", name, "")));
    }
  }

  private static int narrowestMatch(List<Hosts> list, byte[] address) {
    int bits = -1;
    for (Hosts hosts : list) {
      bits = Math.max(bits, hosts.matchBits(address));
    }
    return bits;
  }

  private static Credentials squash(Credentials user) {
    if (user.uid() != 0 && user.gid() != 0 && !user.groups().contains(0)) {
      return user;
    }
    List<Integer> groups = user.groups().stream().filter(group -> group != 0).toList();
    return new Credentials(squash(user.uid()), squash(user.gid()), groups);
  }

  private static int squash(int id) {
    return id == 0 ? NOBODY : id;
  }
}
