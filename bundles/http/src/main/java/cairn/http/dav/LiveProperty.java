package cairn.http.dav;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Reply;
import cairn.http.resource.FileClient;
import cairn.http.resource.Resource;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;
import org.eclipse.jetty.http.DateGenerator;
import org.eclipse.jetty.http.MimeTypes;

/** The properties that the filer keeps (RFC 4918 section 15, and RFC 4331). No client sets them. */
public enum LiveProperty {
  RESOURCETYPE,
  CREATIONDATE,
  GETLASTMODIFIED,
  GETETAG,
  GETCONTENTLENGTH,
  GETCONTENTTYPE,
  SUPPORTEDLOCK,
  LOCKDISCOVERY,
  QUOTA_AVAILABLE_BYTES,
  QUOTA_USED_BYTES;

  private static final String LOCK_ENTRY =
      "<D:lockentry><D:lockscope><D:%s/></D:lockscope><D:locktype><D:write/></D:locktype></D:lockentry>";
  private static final String BOTH_LOCKS =
      LOCK_ENTRY.formatted("exclusive") + LOCK_ENTRY.formatted("shared");
  private static final Map<QName, LiveProperty> BY_NAME =
      Arrays.stream(values())
          .collect(Collectors.toUnmodifiableMap(LiveProperty::qualifiedName, each -> each));

  private final QName qualifiedName =
      new QName(Xml.DAV, name().toLowerCase(Locale.ROOT).replace('_', '-'));

  public static Optional<LiveProperty> named(QName name) {
    return Optional.ofNullable(BY_NAME.get(name));
  }

  /** By the end of a name. Text is taken to be UTF-8. */
  public static String contentType(FileName name) {
    String type = MimeTypes.DEFAULTS.getMimeByExtension(name.toString());
    return type == null
        ? "application/octet-stream"
        : type.startsWith("text/") ? type + ";charset=utf-8" : type;
  }

  public QName qualifiedName() {
    return qualifiedName;
  }

  /** Whether it is given to a client that asks for all. */
  public boolean isListed() {
    return this != QUOTA_AVAILABLE_BYTES && this != QUOTA_USED_BYTES;
  }

  public boolean appliesTo(Resource resource) {
    return switch (this) {
      case GETCONTENTLENGTH, GETCONTENTTYPE -> !resource.isDirectory();
      case QUOTA_AVAILABLE_BYTES, QUOTA_USED_BYTES -> resource.isDirectory();
      default -> true;
    };
  }

  /** The element with its value. */
  public String format(Resource resource, FileClient files, DavLocks locks) {
    Attributes file = resource.existing();
    Object value =
        switch (this) {
          case RESOURCETYPE -> resource.isDirectory() ? "<D:collection/>" : "";
          case CREATIONDATE -> file.created().truncatedTo(ChronoUnit.SECONDS);
          case GETLASTMODIFIED -> DateGenerator.formatDate(file.modified());
          case GETETAG -> resource.etag();
          case GETCONTENTLENGTH -> file.sizeBytes();
          case GETCONTENTTYPE -> contentType(resource.name());
          case SUPPORTEDLOCK -> BOTH_LOCKS;
          case LOCKDISCOVERY ->
              locks.covering(resource).stream().map(DavLock::format).collect(Collectors.joining());
          case QUOTA_AVAILABLE_BYTES, QUOTA_USED_BYTES -> {
            Reply.Space space = files.ask(new FileRequest.GetSpace(file.handle()));
            yield this == QUOTA_USED_BYTES
                ? space.totalBytes() - space.availableBytes()
                : space.availableBytes();
          }
        };
    return "<D:"
        + qualifiedName.getLocalPart()
        + ">"
        + value
        + "</D:"
        + qualifiedName.getLocalPart()
        + ">";
  }
}
