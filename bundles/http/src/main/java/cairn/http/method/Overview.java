package cairn.http.method;

import static jakarta.servlet.http.HttpServletResponse.SC_OK;

import cairn.api.fs.FileError;
import cairn.http.dav.MultiStatus;
import cairn.http.resource.Location;
import cairn.http.resource.Refusal;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** {@code /} and {@code /vol/}, which lead a user to the shares. */
final class Overview {
  private static final Map<Integer, List<String>> COLLECTION =
      Map.of(SC_OK, List.of("<D:resourcetype><D:collection/></D:resourcetype>"));

  private Overview() {}

  static void serve(Call call) throws IOException {
    call.requireLogin();
    List<Location> shares =
        call.methods.resolver.shares().all().stream()
            .filter(listed -> listed.problem() != FileError.STALE)
            .map(listed -> Location.of(listed.path()))
            .toList();
    switch (call.request.getMethod()) {
      case "GET", "HEAD" -> {
        var page = new Page(call.response, "Shares");
        shares.forEach(share -> page.add(share.href(true), share + "/", null));
        page.end();
      }
      case "PROPFIND" -> describe(call, shares);
      default -> throw Refusal.of(FileError.READ_ONLY);
    }
  }

  /** Only a share of a whole volume is an entry of {@code /vol/}. */
  private static void describe(Call call, List<Location> shares) throws IOException {
    boolean withEntries = call.depth("0", "1").equals("1");
    call.body("propfind");
    var reply = new MultiStatus(call.response);
    reply.add(call.location.href(true), COLLECTION);
    Stream.concat(Stream.of(Location.parse("/vol")), shares.stream())
        .filter(entry -> withEntries && entry.names().size() == call.location.names().size() + 1)
        .forEach(entry -> reply.add(entry.href(true), COLLECTION));
    reply.end();
  }
}
