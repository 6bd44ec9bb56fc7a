package cairn.fs.check;

import cairn.fs.format.AggregateMaps;
import cairn.fs.format.Owner;
import cairn.fs.format.Pointer;
import cairn.fs.format.TreeRoot;
import cairn.fs.format.VolumeRecord;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Checks the physical trees against the active map, the owner map and the space map. */
final class AggregateCheck {
  private final AggregateMaps maps;
  private final List<Long> marks;
  private final BlockReader blocks;
  private final Findings findings;
  private final MapFile activeMap;
  private final MapFile ownerMap;
  private long mapBlocks;

  /** Checks the root's maps or an aggregate snapshot's, below the root's provisioning marks. */
  AggregateCheck(AggregateMaps maps, List<Long> marks, BlockReader blocks, Findings findings) {
    this.maps = maps;
    this.marks = marks;
    this.blocks = blocks;
    this.findings = findings;
    activeMap = new MapFile(maps.activeMap(), blocks);
    ownerMap = new MapFile(maps.ownerMap(), blocks);
  }

  /** Checks the volumes too, and returns those whose records can be read. */
  List<VolumeImage> run(Checker.Limits limits) {
    List<VolumeImage> volumes = volumes();
    var census =
        new Census(activeMap, () -> "the active map", "pvbn", limits.windowBlocks(), findings);
    long usedBlocks = census.take(pass -> walk(volumes, census, pass));
    findings.compare(() -> "the root", "the count of used blocks", maps.usedBlocks(), usedBlocks);
    findings.compare(() -> "the root", "the count of map blocks", maps.mapBlocks(), mapBlocks);
    findings.attempt(() -> "the space map", new SpaceMapCheck(maps, blocks, findings)::run);
    findings.attempt(() -> "the move list", new MoveCheck(maps, volumes, blocks, findings)::run);
    volumes.forEach(volume -> new VolumeCheck(volume, blocks, findings).run(limits));
    return volumes;
  }

  private List<VolumeImage> volumes() {
    Map<Long, VolumeImage> byId = new HashMap<>();
    List<VolumeImage> volumes =
        new MapFile(maps.volumeTable(), blocks)
            .records(
                findings, () -> "the volume table", (slot, block) -> volume(slot, block, byId));
    Set<String> names = new HashSet<>();
    for (VolumeImage volume : volumes) {
      boolean ownName = names.add(volume.record.label().name());
      if (byId.put(volume.record.label().id(), volume) != null || !ownName) {
        findings.report(volume::name, "has the name or the id of another volume");
      }
    }
    return volumes;
  }

  private VolumeImage volume(long slot, byte[] block, Map<Long, VolumeImage> byId) {
    if (slot >= AggregateMaps.MAX_VOLUMES) {
      throw new IllegalArgumentException("the table has no such slot");
    }
    return new VolumeImage(
        (int) slot, VolumeRecord.read(MemorySegment.ofArray(block)), blocks, byId);
  }

  private void walk(List<VolumeImage> volumes, Census census, Findings pass) {
    walk(census, pass, Owner.ACTIVE_MAP, maps.activeMap(), "the active map");
    walk(census, pass, Owner.SPACE_MAP, maps.spaceMap(), "the space map");
    walk(census, pass, Owner.OWNER_MAP, maps.ownerMap(), "the owner map");
    walk(census, pass, Owner.VOLUME_TABLE, maps.volumeTable(), "the volume table");
    walk(census, pass, Owner.FREE_QUEUE, maps.freeQueue().tree(), "the free queue");
    walk(census, pass, Owner.SNAPSHOT_TABLE, maps.snapshotTable(), "the snapshot table");
    walk(census, pass, Owner.MOVE_LIST, maps.moveList(), "the move list");
    walk(census, pass, Owner.NODE_SETTINGS, maps.nodeSettings(), "the node's settings");
    for (VolumeImage volume : volumes) {
      for (Owner.Part part : Owner.Part.values()) {
        String what =
            switch (part) {
              case CONTAINER -> "container map";
              case SHADOW -> "shadow map";
              default -> part.name().toLowerCase(Locale.ROOT).replace('_', ' ');
            };
        walk(
            census,
            pass,
            part.of(volume.slot),
            volume.record.tree(part),
            volume.name() + ", the " + what);
      }
    }
    // What waits to be freed has left its tree, so its owner says only what kind of block it is.
    TreeWalk.Visitor queued =
        (pointer, level, _, name) -> {
          census.count(pointer.address(), name);
          if (census.isFirstPass()) {
            checkBlock(pointer, level, name, false);
            mapBlocks += owner(pointer).isVolumeBlock() ? 0 : 1;
          }
          return true;
        };
    var walk = new TreeWalk(blocks, false, pass, () -> "a destroyed volume", queued);
    pass.attempt(() -> "the free queue", () -> walk.queued(maps.freeQueue()));
  }

  private void walk(Census census, Findings pass, int tree, TreeRoot top, String treeName) {
    TreeWalk.Visitor visitor =
        (pointer, level, index, name) -> {
          census.count(pointer.address(), name);
          if (census.isFirstPass()) {
            var owner = new Owner(tree, level, index);
            mapBlocks += owner.isVolumeBlock() ? 0 : 1;
            checkBlock(pointer, level, name, owner.isVolumeBlock());
            findings.attempt(name, () -> checkOwner(pointer, owner, name));
          }
          return true;
        };
    new TreeWalk(blocks, false, pass, () -> treeName, visitor).tree(top);
  }

  /** A volume's blocks are verified with their files, where a fault can be given a path. */
  private void checkBlock(Pointer pointer, int level, Supplier<String> name, boolean ofVolume) {
    BlockReader.Place place = blocks.place(pointer.address());
    if (place.group() >= marks.size() || place.stripe() >= marks.get(place.group())) {
      findings.report(name, "pvbn " + pointer.address() + " lies beyond the provisioned stripes");
    }
    if (level == 0 && !ofVolume) {
      blocks.verify(pointer, findings, name);
    }
  }

  private void checkOwner(Pointer pointer, Owner expected, Supplier<String> name) {
    Owner stored = owner(pointer);
    if (!stored.equals(expected)) {
      findings.report(name, "the owner map gives pvbn " + pointer.address() + " to " + stored);
    }
  }

  private Owner owner(Pointer pointer) {
    return Owner.decode(ownerMap.u64(pointer.address()));
  }
}
