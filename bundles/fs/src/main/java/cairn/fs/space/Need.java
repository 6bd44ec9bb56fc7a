package cairn.fs.space;

/** What a change does to the space in use, and so how far into the reserves it may reach. */
public enum Need {
  /** It adds blocks or files. */
  GROWTH,
  /** It replaces metadata that a snapshot may keep, so it leaves reserved files their space. */
  AMENDMENT,
  /** It only replaces blocks, or uses space that is kept for a reserved file. */
  OVERWRITE,
  /** It gives something back. */
  DELETION
}
