package cairn.raid.parity;

/**
 * What the file system knows about one stripe.
 *
 * @param live the data members that matter, or may
 * @param known those of them that have a checksum
 * @param checksums by member
 */
public record Evidence(int live, int known, int[] checksums) {
  /** Any member may matter, and none can be checked. */
  public static final Evidence NONE = new Evidence(-1, 0, new int[0]);

  /** One member's checksum, and nothing about the others. */
  public static Evidence of(int member, int checksum) {
    int[] checksums = new int[member + 1];
    checksums[member] = checksum;
    return new Evidence(-1, 1 << member, checksums);
  }

  /** The same, but the present contents of these members no longer matter. */
  public Evidence without(int members) {
    return new Evidence(live & ~members, known & ~members, checksums);
  }
}
