package cairn.api.fs;

/** Something that a file has, or is, which spares a request to find out. */
public enum Trait {
  HAS_ACL,
  /** It has a directory of named streams, which may be empty. */
  HAS_STREAMS,
  /** It is a named stream, or a directory of them. */
  STREAM
}
