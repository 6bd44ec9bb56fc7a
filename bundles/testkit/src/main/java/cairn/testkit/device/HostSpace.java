package cairn.testkit.device;

/** The free space of the file system under the sparse disks. */
final class HostSpace {
  private long freeBlocks = Long.MAX_VALUE;

  synchronized void setFreeBlocks(long blocks) {
    freeBlocks = blocks;
  }

  synchronized boolean take(long blocks) {
    if (blocks > freeBlocks) {
      return false;
    }
    freeBlocks -= blocks;
    return true;
  }
}
