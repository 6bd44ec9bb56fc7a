package cairn.smb.create;

import static cairn.smb.wire.SmbException.require;

import cairn.smb.wire.NtStatus;

/** What CREATE does with a file that exists and with one that does not, in the order of codes. */
public enum Disposition {
  SUPERSEDE,
  OPEN,
  CREATE,
  OPEN_IF,
  OVERWRITE,
  OVERWRITE_IF;

  static Disposition of(int code) {
    require(code >= 0 && code < values().length, NtStatus.INVALID_PARAMETER);
    return values()[code];
  }

  public boolean creates() {
    return this != OPEN && this != OVERWRITE;
  }

  public boolean overwrites() {
    return this == SUPERSEDE || this == OVERWRITE || this == OVERWRITE_IF;
  }
}
