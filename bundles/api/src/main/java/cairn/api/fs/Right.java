package cairn.api.fs;

/** Something that a caller may be allowed to do with a file. */
public enum Right {
  /** Read a file or list a directory. */
  READ,
  /** Change a file's data or a directory's entries. */
  WRITE,
  /** Run a file or search a directory. */
  EXECUTE
}
