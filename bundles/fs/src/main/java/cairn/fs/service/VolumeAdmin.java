package cairn.fs.service;

import cairn.api.storage.StorageException;
import cairn.api.storage.VolumeInfo;
import cairn.api.storage.Volumes;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.format.Blocks;
import cairn.fs.format.VolumeLabel;
import cairn.fs.operation.Operations;
import cairn.fs.operation.Paths;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** What an administrator does with volumes. */
@Component(immediate = true)
public final class VolumeAdmin implements Volumes {
  private static final long MIN_BYTES = 1L << 20;
  private static final long MAX_BYTES = 1L << 52;

  private final Mounts mounts;

  @Activate
  public VolumeAdmin(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public List<VolumeInfo> list() {
    return all().sorted(Comparator.comparing(VolumeInfo::name)).toList();
  }

  @Override
  public Optional<VolumeInfo> find(String name) {
    return all().filter(volume -> volume.name().equals(name)).findFirst();
  }

  @Override
  public Optional<VolumeInfo> find(long volumeId) {
    return all().filter(volume -> volume.root().volumeId() == volumeId).findFirst();
  }

  @Override
  public boolean allKnown() {
    return mounts.allServing();
  }

  @Override
  public void create(String name, String aggregate, long sizeBytes) {
    create(name, aggregate, sizeBytes, Map.of());
  }

  void create(String name, String aggregate, long sizeBytes, Map<String, String> settings) {
    Names.check(name);
    try (var _ = mounts.names().volume(name);
        var _ = mounts.names().aggregate(aggregate)) {
      requireUnused(name);
      mounts.serving(aggregate).catalog().create(newLabel(name, blocks(sizeBytes)), settings);
    }
  }

  @Override
  public void createClone(String name, String parent, long snapshotId) {
    Names.check(name);
    try (var _ = mounts.names().volume(name)) {
      requireUnused(name);
      VolumeInfo from = require(parent);
      holder(from).snapshots().requireCloneable(from.root().volumeId(), snapshotId);
      holder(from).catalog().createClone(newLabel(name, 0), from.root().volumeId(), snapshotId);
    }
  }

  @Override
  public void resize(String name, long sizeBytes) {
    long blocks = blocks(sizeBytes);
    if (blocks * Blocks.BYTES < require(name).sizeBytes()) {
      holder(require(name)).sync();
      long usedBytes = require(name).usedBytes() + require(name).reservedBytes();
      if (blocks * Blocks.BYTES < usedBytes) {
        throw new StorageException(
            "volume "
                + name
                + " holds or reserves "
                + usedBytes
                + " bytes, so it cannot be made smaller");
      }
    }
    relabel(name, label -> label.withSize(blocks));
  }

  @Override
  public void rename(String name, String newName) {
    Names.check(newName);
    try (var _ = mounts.names().volume(newName)) {
      require(name);
      requireUnused(newName);
      relabel(name, label -> label.withName(newName));
    }
  }

  @Override
  public void setOnline(String name, boolean online) {
    relabel(name, label -> label.withOnline(online));
  }

  @Override
  public void destroy(String name) {
    VolumeInfo volume = require(name);
    holder(volume).catalog().destroy(volume.root().volumeId());
    mounts.shared().listeners().destroyed(volume.root().volumeId());
  }

  @Override
  public List<String> paths(String name, long inode) {
    VolumeInfo volume = require(name);
    return holder(volume)
        .run(volume.root().volumeId(), Operations.Kind.READS, context -> Paths.of(context, inode));
  }

  private VolumeLabel newLabel(String name, long sizeBlocks) {
    RandomGenerator random = mounts.shared().environment().random();
    return new VolumeLabel(
        random.nextLong(1, Long.MAX_VALUE),
        new UUID(random.nextLong(), random.nextLong()),
        new UUID(random.nextLong(), random.nextLong()),
        sizeBlocks,
        true,
        name);
  }

  private void relabel(String name, UnaryOperator<VolumeLabel> change) {
    VolumeInfo volume = require(name);
    holder(volume).catalog().relabel(volume.root().volumeId(), change);
  }

  private Stream<VolumeInfo> all() {
    Map<String, List<VolumeInfo>> byName = new TreeMap<>();
    for (Mounts.Mount mount : mounts.all()) {
      Aggregate aggregate = mount.aggregate();
      for (VolumeInfo volume : aggregate == null ? List.<VolumeInfo>of() : aggregate.volumes()) {
        byName
            .computeIfAbsent(volume.name(), _ -> new ArrayList<>())
            .add(renamed(volume, volume.name(), mount.name()));
      }
    }
    return byName.values().stream()
        .flatMap(
            same -> same.size() == 1 ? same.stream() : same.stream().map(VolumeAdmin::qualified));
  }

  private static VolumeInfo qualified(VolumeInfo volume) {
    return renamed(
        volume, Names.qualified(volume.name(), volume.root().volumeId()), volume.aggregate());
  }

  private static VolumeInfo renamed(VolumeInfo volume, String name, String aggregate) {
    return new VolumeInfo(
        name,
        aggregate,
        volume.root(),
        volume.online(),
        volume.sizeBytes(),
        volume.usedBytes(),
        volume.availableBytes(),
        volume.files(),
        volume.snapshotBytes(),
        volume.savedBytes(),
        volume.parent(),
        volume.reservedBytes(),
        volume.mirror());
  }

  private VolumeInfo require(String name) {
    return find(name).orElseThrow(() -> missing(name));
  }

  private void requireUnused(String name) {
    if (all().anyMatch(volume -> Names.isSpelling(volume.name(), name))) {
      throw new StorageException("there is already a volume named " + name);
    }
  }

  private Aggregate holder(VolumeInfo volume) {
    Aggregate aggregate = mounts.holding(volume.root().volumeId());
    if (aggregate == null) {
      throw missing(volume.name());
    }
    return aggregate;
  }

  private StorageException missing(String name) {
    String hint = allKnown() ? "" : " on the aggregates that serve; see 'aggr status'";
    return Names.missing("volume", name, all().map(VolumeInfo::name), hint);
  }

  private static long blocks(long sizeBytes) {
    if (sizeBytes < MIN_BYTES || sizeBytes > MAX_BYTES) {
      throw new StorageException("a volume's size is from 1 MiB to 4 PiB");
    }
    return Blocks.covering(sizeBytes);
  }
}
