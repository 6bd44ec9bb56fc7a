package cairn.api.fs;

/** What to create, and what to do if the name is taken. Only {@link Regular} may reuse a file. */
public sealed interface NewFile {
  /**
   * A regular file.
   *
   * @param reuse whether a regular file of that name is accepted, and given only the new size
   */
  record Regular(boolean reuse) implements NewFile {}

  /** A regular file that a retry with the same verifier finds again, until it is next changed. */
  record Exclusive(long verifier) implements NewFile {}

  /** A directory. */
  record Directory() implements NewFile {}

  /** A symbolic link. */
  @SuppressWarnings("ArrayRecordComponent")
  record SymbolicLink(byte[] target) implements NewFile {}

  /** A device, FIFO or socket. */
  record Special(FileType type, long device) implements NewFile {}
}
