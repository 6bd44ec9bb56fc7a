package cairn.nfs.v4.state;

/** Something that a client may come back for. The names are stored. */
public enum Stake {
  /** Opens that deny nobody anything. */
  OPENS,
  DENIALS,
  RANGES
}
