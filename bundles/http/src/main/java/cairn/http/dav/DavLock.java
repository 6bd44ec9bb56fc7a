package cairn.http.dav;

import cairn.api.fs.Handle;
import cairn.http.resource.Resource;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/**
 * A write lock.
 *
 * @param above the directories over its file when it was taken
 * @param deep whether it covers all that is beneath a directory
 * @param uid who took it; only that user's requests can submit its token
 * @param owner what its client said about itself, as XML
 * @param endNanos by {@link System#nanoTime}
 */
public record DavLock(
    String token,
    Handle file,
    String href,
    List<Handle> above,
    boolean exclusive,
    boolean deep,
    int uid,
    String owner,
    long endNanos) {

  /** What a client asks for. */
  public record Wish(boolean exclusive, boolean deep, String owner, Duration life) {}

  static DavLock of(Resource resource, int uid, Wish wish) {
    return new DavLock(
        "urn:uuid:" + UUID.randomUUID(),
        resource.handle(),
        resource.href(),
        resource.above(),
        wish.exclusive,
        wish.deep,
        uid,
        wish.owner,
        System.nanoTime() + wish.life.toNanos());
  }

  DavLock lasting(Duration life) {
    return new DavLock(
        token, file, href, above, exclusive, deep, uid, owner, System.nanoTime() + life.toNanos());
  }

  boolean isOver() {
    return endNanos - System.nanoTime() <= 0;
  }

  /** As an {@code activelock} element. */
  public String format() {
    return ("<D:activelock><D:locktype><D:write/></D:locktype><D:lockscope><D:%s/></D:lockscope><D:depth>%s</D:depth>%s"
            + "<D:timeout>Second-%d</D:timeout><D:locktoken><D:href>%s</D:href></D:locktoken>"
            + "<D:lockroot><D:href>%s</D:href></D:lockroot></D:activelock>")
        .formatted(
            exclusive ? "exclusive" : "shared",
            deep ? "infinity" : "0",
            owner,
            Math.max(0, Math.ceilDiv(endNanos - System.nanoTime(), 1_000_000_000)),
            token,
            href);
  }
}
