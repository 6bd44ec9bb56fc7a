package cairn.api.raid;

/** How a RAID group is protected. */
public enum RaidLevel {
  /** No parity, for disks that are redundant already. */
  RAID0(0),
  /** One parity disk. */
  RAID4(1),
  /** A row-parity and a diagonal-parity disk. */
  RAID_DP(2);

  private final int parityDisks;

  RaidLevel(int parityDisks) {
    this.parityDisks = parityDisks;
  }

  /** How many disks of a group hold parity, which is also how many it can lose. */
  public int parityDisks() {
    return parityDisks;
  }
}
