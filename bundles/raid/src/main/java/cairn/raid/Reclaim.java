package cairn.raid;

import cairn.api.disk.Disk;
import cairn.raid.DiskUse.State;
import cairn.raid.array.OpenArray;
import cairn.raid.format.Layout;
import cairn.raid.format.Superblock;
import java.io.IOException;
import java.util.Optional;
import java.util.UUID;

/**
 * Puts disks that were set aside back to use. An aggregate's superblocks are erased from a disk
 * only while that aggregate runs, and has recorded that it does without the disk.
 */
record Reclaim(Catalog catalog) {
  void unfail(String name) throws IOException {
    DiskUse use = catalog.use(name);
    Disk disk = use.disk();
    Superblock dropper = use.array();
    if (dropper != null && use.state() == State.FAILED) {
      requireRunning(dropper);
    }
    if (!catalog.reserveIf(disk, State.FAILED)) {
      throw new IOException("disk " + name + " has not failed: it " + use.explain());
    }
    try {
      disk.deviceWithDeadline().probe();
      if (disk.contents() == Disk.Contents.UNREADABLE) {
        throw new IOException("disk " + name + " cannot be read");
      }
      // What was known of it may date from when it could not be read.
      Superblock borne = catalog.reread(disk).orElse(null);
      if (borne == null || isDispensable(disk, borne)) {
        erase(disk);
      } else if (dropper != null) {
        forgetFailure(disk.id().orElseThrow());
      }
    } finally {
      catalog.release(disk);
    }
  }

  DiskUse checkCanReuse(String name) throws IOException {
    DiskUse use = catalog.use(name);
    Superblock array = use.array();
    if (use.state() != State.DIVERGED || array == null) {
      throw new IOException("disk " + name + " has not diverged: it " + use.explain());
    }
    requireRunning(array);
    return use;
  }

  void reuse(String name) throws IOException {
    Disk disk = checkCanReuse(name).disk();
    if (!catalog.reserveIf(disk, State.DIVERGED)) {
      throw new IOException("another command is working on disk " + name);
    }
    try {
      erase(disk);
    } finally {
      catalog.release(disk);
    }
  }

  private boolean isDispensable(Disk disk, Superblock borne) throws IOException {
    if (borne.kind() != Superblock.Kind.ARRAY) {
      return true;
    }
    OpenArray array = catalog.openArray(borne.array()).orElse(null);
    return array != null
        && array.settle()
        && disk.id().filter(array::claims).isEmpty()
        && !borne.divergesFrom(array.describe());
  }

  private void requireRunning(Superblock array) throws IOException {
    OpenArray running = catalog.openArray(array.array()).orElse(null);
    if (running == null || !running.settle()) {
      throw new IOException(
          "aggregate " + array.name() + " may need that disk, and must be online first");
    }
  }

  private void erase(Disk disk) throws IOException {
    if (disk.contents().hasForeignData()) {
      throw new IOException(
          "disk %s holds foreign data; 'disk attach %s -f' overwrites it"
              .formatted(disk.name(), disk.location()));
    }
    UUID id = disk.label();
    Layout.erase(disk);
    catalog.restamped(disk, Optional.empty());
    forgetFailure(id);
  }

  private void forgetFailure(UUID disk) throws IOException {
    for (OpenArray array : catalog.openArrays()) {
      array.forgetFailure(disk);
    }
  }
}
