package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;
import static jakarta.servlet.http.HttpServletResponse.SC_CREATED;
import static jakarta.servlet.http.HttpServletResponse.SC_NO_CONTENT;

import cairn.api.fs.FileRequest;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Right;
import cairn.http.dav.DavLock;
import cairn.http.dav.Xml;
import cairn.http.resource.Refusal;
import cairn.http.resource.Resource;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.w3c.dom.Element;

/** LOCK and UNLOCK. */
final class Locking {
  private static final int MAX_SECONDS = 3600;
  private static final int MAX_OWNER_CHARACTERS = 1024;
  private static final Pattern SECONDS = Pattern.compile("(?i:second)-([0-9]{1,18})(,.*)?");

  private Locking() {}

  static void lock(Call call) throws IOException {
    Resource resource = call.toChange();
    Matcher asked =
        SECONDS.matcher(Objects.requireNonNullElse(call.request.getHeader("Timeout"), ""));
    Duration life =
        Duration.ofSeconds(
            asked.matches()
                ? Math.clamp(Long.parseLong(asked.group(1)), 1, MAX_SECONDS)
                : MAX_SECONDS);
    Optional<Element> body = call.body("lockinfo");
    DavLock lock;
    if (body.isEmpty()) {
      lock = call.methods.locks.refresh(resource, call.keys(), life);
    } else {
      DavLock.Wish wish = parse(body.get(), call.depth("0", "infinity").equals("infinity"), life);
      lock = call.inTurn(resource, () -> take(call, wish));
      call.response.setHeader("Lock-Token", "<" + lock.token() + ">");
    }
    call.response.setContentType("application/xml; charset=utf-8");
    call.response
        .getWriter()
        .append(Xml.PROLOG)
        .append("<D:prop xmlns:D=\"DAV:\"><D:lockdiscovery>")
        .append(lock.format())
        .append("</D:lockdiscovery></D:prop>\n");
  }

  static void unlock(Call call) {
    Resource resource = call.resource();
    String token = Objects.requireNonNullElse(call.request.getHeader("Lock-Token"), "");
    if (!token.matches("<.+>")) {
      throw new Refusal(SC_BAD_REQUEST, "an UNLOCK needs a Lock-Token, between < and >");
    }
    call.methods.locks.unlock(
        resource, token.substring(1, token.length() - 1), call.files.user().uid());
    call.response.setStatus(SC_NO_CONTENT);
  }

  private static DavLock.Wish parse(Element info, boolean deep, Duration life) {
    Optional<Element> scope = Xml.child(info, "lockscope");
    boolean exclusive = scope.flatMap(parent -> Xml.child(parent, "exclusive")).isPresent();
    if ((!exclusive && scope.flatMap(parent -> Xml.child(parent, "shared")).isEmpty())
        || Xml.child(info, "locktype").flatMap(parent -> Xml.child(parent, "write")).isEmpty()) {
      throw new Refusal(SC_BAD_REQUEST, "a lock is a write lock, exclusive or shared");
    }
    return new DavLock.Wish(
        exclusive,
        deep,
        Xml.child(info, "owner").map(owner -> Xml.format(owner, MAX_OWNER_CHARACTERS)).orElse(""),
        life);
  }

  /** A name that nothing has is given an empty file. */
  private static DavLock take(Call call, DavLock.Wish wish) {
    Resource resource = call.toChange();
    if (!resource.exists()) {
      call.methods.locks.requireName(resource, call.keys());
      var create =
          new FileRequest.Create(
              resource.directory(), resource.name(), new NewFile.Regular(true), NewAttributes.NONE);
      resource = resource.with(call.files.ask(create).file());
      call.response.setStatus(SC_CREATED);
    }
    call.files.require(resource.handle(), Right.WRITE);
    return call.methods.locks.lock(resource, call.holder(), wish);
  }
}
