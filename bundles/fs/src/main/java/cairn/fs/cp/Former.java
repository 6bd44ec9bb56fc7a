package cairn.fs.cp;

/**
 * What has become of a block that a file has given up.
 *
 * @param heldVvbn the block, if a snapshot keeps it; otherwise 0
 * @param freedPvbn where it was, if it is free now; otherwise 0
 */
record Former(boolean dense, long heldVvbn, long freedPvbn) {
  /** There was none, or it was lost. */
  static final Former NONE = new Former(false, 0, 0);

  static final Former DENSE = new Former(true, 0, 0);
}
