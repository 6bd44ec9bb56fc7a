package cairn.api.fs;

/** Something that an administrator has said about a file. Snapshots and mirrors keep it. */
public enum FileFlag {
  /**
   * The file is marked: it asks to be overwritten in place. What is made in a marked directory is
   * marked too.
   */
  WRITE_IN_PLACE,
  /**
   * The volume and its aggregate keep room to write all of this regular file once more, whatever
   * else is written. A snapshot, a clone or a larger size that would leave no such room is refused.
   */
  RESERVED,
  /** The regular file is a LUN. */
  LUN
}
