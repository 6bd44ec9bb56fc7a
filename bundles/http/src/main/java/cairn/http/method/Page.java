package cairn.http.method;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileType;
import cairn.api.shell.Sizes;
import cairn.http.dav.Xml;
import cairn.http.resource.TextBody;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A plain HTML page of links, which is sent as it is made. Every name in it stays text. */
final class Page {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm", Locale.ROOT).withZone(ZoneOffset.UTC);
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1"><title>%1$s</title>
      <style>:root{color-scheme:light dark}body{font:16px/1.5 system-ui,sans-serif;margin:2rem}
      h1{font-size:1.25rem}th{text-align:left}td,th{padding:0 2rem 0 0}
      :is(td,th):nth-child(2){text-align:right}td+td{white-space:nowrap}</style></head>
      <body><h1>%1$s</h1><table>
      <tr><th>Name</th><th>Size</th><th>Modified (UTC)</th></tr>
      """;

  private final TextBody out;

  Page(HttpServletResponse response, String title) throws IOException {
    // No stored page runs here, so a browser may keep this one's origin, and with it the login.
    response.setHeader(
        "Content-Security-Policy",
        "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'");
    out = new TextBody(response, "text/html").append(HEAD.formatted(Xml.escape(title)));
  }

  /** The attributes are null if they are not known. */
  void add(String href, String label, @Nullable Attributes file) {
    String size =
        file == null || file.type() == FileType.DIRECTORY ? "" : Sizes.format(file.sizeBytes());
    String time = file == null ? "" : TIME.format(file.modified());
    out.append(
        "<tr><td><a href=\"%s\">%s</a></td><td>%s</td><td>%s</td></tr>\n"
            .formatted(href, Xml.escape(label), size, time));
  }

  void end() {
    out.append("</table></body></html>\n");
  }
}
