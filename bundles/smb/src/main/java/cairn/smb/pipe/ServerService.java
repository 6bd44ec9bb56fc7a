package cairn.smb.pipe;

import cairn.smb.share.Share;
import cairn.smb.share.Shares;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** The calls of MS-SRVS that browsing needs. A guest sees only the shares that admit guests. */
final class ServerService {
  private static final int SHARE_ENUM = 15;
  private static final int SHARE_GET_INFO = 16;
  private static final int SERVER_GET_INFO = 21;

  private static final int INVALID_LEVEL = 124;
  private static final int NAME_NOT_FOUND = 2310;

  private static final int DISK = 0;
  private static final int HIDDEN_PIPES = 0x8000_0003;
  private static final int PLATFORM_NT = 500;
  private static final int NT_FILE_SERVER = 0x9003;

  private record Entry(String name, int type, String comment) {}

  private final String serverName;
  private final Shares shares;
  private final BooleanSupplier guest;

  ServerService(String serverName, Shares shares, BooleanSupplier guest) {
    this.serverName = serverName;
    this.shares = shares;
    this.guest = guest;
  }

  /** The results; empty if there is no such operation. */
  Optional<Ndr> call(int operation, Ndr in) {
    if (operation != SHARE_ENUM && operation != SHARE_GET_INFO && operation != SERVER_GET_INFO) {
      return Optional.empty();
    }
    in.skipOptionalString();
    return Optional.of(
        switch (operation) {
          case SHARE_ENUM -> list(in.readNumber());
          case SHARE_GET_INFO -> describeShare(in.readString(), in.readNumber());
          default -> describeServer(in.readNumber());
        });
  }

  /** NetrShareEnum, 3.1.4.8. All come at once, so no resume handle is given. */
  private Ndr list(int level) {
    Ndr out = new Ndr().number(level).number(level);
    if (level != 0 && level != 1) {
      return out.number(0).number(0).number(0).number(INVALID_LEVEL);
    }
    List<Entry> entries = entries();
    out.pointer().number(entries.size()).pointer().number(entries.size());
    return write(out, entries, level).number(entries.size()).number(0).number(0);
  }

  /** NetrShareGetInfo, 3.1.4.10. */
  private Ndr describeShare(String name, int level) {
    Ndr out = new Ndr().number(level);
    List<Entry> found =
        entries().stream().filter(entry -> entry.name().equalsIgnoreCase(name)).limit(1).toList();
    if (found.isEmpty() || (level != 0 && level != 1)) {
      return out.number(0).number(found.isEmpty() ? NAME_NOT_FOUND : INVALID_LEVEL);
    }
    return write(out.pointer(), found, level).number(0);
  }

  /** NetrServerGetInfo, 3.1.4.17. */
  private Ndr describeServer(int level) {
    Ndr out = new Ndr().number(level);
    if (level != 100 && level != 101) {
      return out.number(0).number(INVALID_LEVEL);
    }
    out.pointer().number(PLATFORM_NT).pointer();
    if (level == 100) {
      return out.string(serverName).number(0);
    }
    return out.number(6)
        .number(1)
        .number(NT_FILE_SERVER)
        .pointer()
        .string(serverName)
        .string("Cairn")
        .number(0);
  }

  private List<Entry> entries() {
    return Stream.concat(
            shares.all().stream()
                .filter(share -> share.has(Share.Flag.GUEST) || !guest.getAsBoolean())
                .map(share -> new Entry(share.name(), DISK, share.comment())),
            Stream.of(new Entry(Share.PIPES, HIDDEN_PIPES, "Remote IPC")))
        .toList();
  }

  /** Level 0 has the names, and level 1 adds types and comments. */
  private static Ndr write(Ndr out, List<Entry> entries, int level) {
    for (Entry entry : entries) {
      out.pointer();
      if (level == 1) {
        out.number(entry.type()).pointer();
      }
    }
    for (Entry entry : entries) {
      out.string(entry.name());
      if (level == 1) {
        out.string(entry.comment());
      }
    }
    return out;
  }
}
