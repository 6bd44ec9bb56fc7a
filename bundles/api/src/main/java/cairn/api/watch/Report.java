package cairn.api.watch;

import java.util.List;

/** What a watch has to say. */
public sealed interface Report {
  /** One or more changes, in the order in which they took effect. */
  record Changes(List<Event> events) implements Report {}

  /** Anything but changes. */
  enum Signal implements Report {
    /** More has changed than could be kept, or the volume was restored: list everything again. */
    RESCAN,
    /** The directory is deleted, or will be at its last close. */
    DELETE_PENDING,
    /** The open is closed. */
    CLOSED,
    /** The watch has as many waiting requests as it may, or its user as many watches there. */
    LIMIT
  }
}
