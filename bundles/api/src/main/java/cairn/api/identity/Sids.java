package cairn.api.identity;

import cairn.api.fs.Principal;
import org.osgi.annotation.versioning.ProviderType;

/** The one mapping between principals and Windows' security identifiers. No call waits. */
@ProviderType
public interface Sids {
  /**
   * A principal's SID, as text such as {@code S-1-22-1-1000}.
   *
   * @throws IllegalArgumentException for {@code OWNING_GROUP}, which has none: ask for the file's
   *     group instead
   */
  String sid(Principal principal);

  /** Whom a well-formed SID means; a foreign principal if it is nobody here. */
  Principal principal(String sid);
}
