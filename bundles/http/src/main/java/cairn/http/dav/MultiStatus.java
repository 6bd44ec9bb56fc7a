package cairn.http.dav;

import cairn.http.resource.TextBody;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;

/** A reply about many resources, which is sent as it is made. */
public final class MultiStatus {
  private static final int MULTI_STATUS = 207;

  private final TextBody out;

  public MultiStatus(HttpServletResponse response) throws IOException {
    response.setStatus(MULTI_STATUS);
    out = new TextBody(response, "application/xml");
    out.append(Xml.PROLOG).append("<D:multistatus xmlns:D=\"DAV:\">\n");
  }

  public void add(String href, int status) {
    begin(href).append(line(status)).append("</D:response>\n");
  }

  /** Adds a resource's properties, each as XML, by their statuses. */
  public void add(String href, Map<Integer, List<String>> properties) {
    begin(href);
    (properties.isEmpty() ? Map.of(HttpStatus.OK_200, List.<String>of()) : properties)
        .forEach(
            (status, elements) -> {
              out.append("<D:propstat><D:prop>");
              elements.forEach(out::append);
              out.append("</D:prop>").append(line(status)).append("</D:propstat>");
            });
    out.append("</D:response>\n");
  }

  /** A reply without this is malformed, so no client takes part of one for the whole. */
  public void end() {
    out.append("</D:multistatus>\n");
  }

  private TextBody begin(String href) {
    return out.append("<D:response><D:href>").append(href).append("</D:href>");
  }

  private static String line(int status) {
    return "<D:status>HTTP/1.1 " + status + " " + HttpStatus.getMessage(status) + "</D:status>";
  }
}
