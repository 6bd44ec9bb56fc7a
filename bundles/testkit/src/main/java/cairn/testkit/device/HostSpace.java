package cairn.testkit.device;

/** The free space of the file system under the sparse disks. */
final class HostSpace {
  private long freeBlocks = Long.MAX_VALUE;

  synchronized void setFreeBlocks(long blocks) {
    freeBlocks = blocks;
  }

  synchronized boolean has(long blocks) {
    return blocks <= freeBlocks;
  }

  synchronized boolean take(long blocks) {
    if (!has(blocks)) {
      return false;
    }
    freeBlocks -= blocks;
    return true;
  }
}
