/**
 * Files over HTTP and HTTPS: downloads, listings, WebDAV and a feed of changes.
 *
 * <p>Felix's Jetty does the HTTP, on a virtual thread for each request, so the code here waits
 * where the other servers use callbacks. {@link cairn.http.HttpServer} tells it which ports to
 * open, and {@link cairn.http.FilerServlet} is all that is on its whiteboard. A request goes from
 * there to one class in {@code method}. Those find files through {@code resource}, which holds each
 * path to the shares in {@code share}; {@code dav} has WebDAV's XML, properties and locks, and
 * {@code tls} the certificate.
 */
@NullMarked
package cairn.http;

import org.jspecify.annotations.NullMarked;
