package cairn.watch;

import cairn.api.coherence.Change;
import cairn.api.watch.Interest;
import java.util.Set;

/** Sets of filters as bit masks. */
final class Filters {
  /** In the mask of every watch, so that a mask of 0 means that there is none. */
  static final int WATCHED = 1 << 31;

  static final int ALL = -1;

  private Filters() {}

  @SuppressWarnings("EnumOrdinal")
  static int bit(Interest.Filter filter) {
    return 1 << filter.ordinal();
  }

  static int of(Interest interest) {
    return interest.filters().stream().mapToInt(Filters::bit).reduce(WATCHED, (a, b) -> a | b);
  }

  static int ofName(Change.Entry entry) {
    return bit(entry.isDirectory() ? Interest.Filter.DIRECTORY_NAME : Interest.Filter.FILE_NAME);
  }

  static int ofAspects(Set<Change.Aspect> aspects) {
    int mask = 0;
    for (Change.Aspect aspect : aspects) {
      mask |=
          bit(
              switch (aspect) {
                case SIZE -> Interest.Filter.SIZE;
                case MODIFIED_TIME -> Interest.Filter.MODIFIED_TIME;
                case ACCESSED_TIME -> Interest.Filter.ACCESSED_TIME;
                case CREATED_TIME -> Interest.Filter.CREATED_TIME;
                case DOS_ATTRIBUTES -> Interest.Filter.DOS_ATTRIBUTES;
                case SECURITY -> Interest.Filter.SECURITY;
              });
    }
    return mask;
  }
}
