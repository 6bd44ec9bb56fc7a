package cairn.smb.lease;

import cairn.api.lock.Caching;

/** The oplock levels of MS-SMB2 2.2.13, as what they let a client cache. */
final class OplockLevel {
  static final int LEASE = 0xFF;

  private static final int NONE = 0;
  private static final int SHARED = 1;
  private static final int EXCLUSIVE = 8;
  private static final int BATCH = 9;

  private OplockLevel() {}

  static Caching caching(int level) {
    return switch (level) {
      case SHARED -> Caching.READ;
      case EXCLUSIVE -> Caching.READ_WRITE;
      case BATCH -> Caching.ALL;
      default -> Caching.NONE;
    };
  }

  static int of(Caching caching) {
    return switch (caching) {
      case NONE -> NONE;
      case READ, READ_HANDLE -> SHARED;
      case READ_WRITE -> EXCLUSIVE;
      case ALL -> BATCH;
    };
  }
}
