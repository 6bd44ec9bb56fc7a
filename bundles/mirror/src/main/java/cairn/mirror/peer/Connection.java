package cairn.mirror.peer;

import cairn.mirror.protocol.Link;

/** A link for one piece of work. Any thread may close it, and the reader then fails promptly. */
public interface Connection extends Link, AutoCloseable {
  @Override
  void close();
}
