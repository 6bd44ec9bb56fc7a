package cairn.testkit.model;

import static cairn.testkit.model.Operation.REFUSED;

import cairn.api.fs.Handle;
import cairn.api.snapshot.Snapshot;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** What an administrator does with the snapshots of volumes and of the aggregate. */
final class SnapshotOperations {
  /** One snapshot of the model. */
  record Chosen(String volumeName, Volume volume, String name, Frozen frozen) {
    long volumeId() {
      return volume.id();
    }

    Claim claim(boolean changes) {
      return Claim.snapshot(volumeId(), frozen.id(), changes);
    }

    @Override
    public String toString() {
      return volumeName + " " + name;
    }
  }

  private static final List<String> NAMES = List.of("s0", "s1", "hourly.0", "_a:b+c", "s4");
  private static final int MOST_IN_ALL_VOLUMES = 5;

  private SnapshotOperations() {}

  static void addTo(Workload workload) {
    workload.add(4, SnapshotOperations::create);
    workload.add(1.5, onOne(SnapshotOperations::delete));
    workload.add(0.4, onOne(SnapshotOperations::rename));
    workload.add(0.2, onOne(SnapshotOperations::lock));
    workload.add(0.5, onOne(SnapshotOperations::hold));
    workload.add(1.5, onOne(SnapshotOperations::restore));
    workload.add(1, onOne(SnapshotOperations::createClone));
    workload.add(0.6, SnapshotOperations::onAggregate);
  }

  /** Draws an operation on a snapshot. */
  @FunctionalInterface
  interface Source {
    Operation<?> draw(Picker pick, Chosen snapshot);
  }

  /** If there is no snapshot yet, one is made instead. */
  static Workload.Source onOne(Source source) {
    return pick -> {
      List<Chosen> all = all(pick.model);
      return all.isEmpty() ? create(pick) : source.draw(pick, pick.dice.among(all));
    };
  }

  static List<Chosen> all(Model model) {
    return model.volumes.entrySet().stream()
        .flatMap(
            volume ->
                volume.getValue().snapshots.entrySet().stream()
                    .map(
                        s ->
                            new Chosen(
                                volume.getKey(), volume.getValue(), s.getKey(), s.getValue())))
        .toList();
  }

  private static Operation<?> create(Picker pick) {
    List<Chosen> all = all(pick.model);
    if (all.size() >= MOST_IN_ALL_VOLUMES) {
      return delete(pick, pick.dice.among(all));
    }
    String volumeName = pick.volumeName();
    Volume volume = pick.model.volume(volumeName);
    String name = pick.wrong() ? "-no/good" : pick.dice.among(NAMES);
    boolean refused = !NAMES.contains(name) || volume.snapshots.containsKey(name);
    Function<Filer, Long> action = filer -> filer.snapshots().create(volume.id(), name).id();
    Race.Effect effect =
        (model, id) -> {
          Model files = model.filesOf(volume.id(), UnaryOperator.identity());
          model.volume(volumeName).snapshots.put(name, new Frozen(id, null, Set.of(), files));
        };
    String description = "snap create " + volumeName + " " + name;
    int earlier = pick.history.size();
    return Race.perhaps(pick, !refused, description, volume, action, effect)
        .refusedIf(refused, REFUSED)
        .in(volume.id())
        .needs(0)
        .promises(history -> history.checkpointed(earlier));
  }

  private static Operation<?> restore(Picker pick, Chosen snapshot) {
    Function<Filer, Long> action =
        filer -> {
          filer.snapshots().restore(snapshot.volumeId(), snapshot.frozen().id());
          return Race.LIVE;
        };
    Race.Effect effect =
        (model, _) -> {
          Model restored = snapshot.frozen().files().copy();
          for (Node node : restored.nodes.values()) {
            Node later = model.nodes.get(node.handle);
            node.leastChange = later == null ? 0 : later.leastChange + 1;
          }
          model.nodes.keySet().removeIf(handle -> handle.volumeId() == snapshot.volumeId());
          model.nodes.putAll(restored.nodes);
        };
    long reservedBytes = snapshot.frozen().files().reservedBytes();
    return Race.perhaps(pick, true, "snap restore " + snapshot, snapshot.volume(), action, effect)
        .in(snapshot.volumeId())
        .needs(reservedBytes == 0 ? -1 : 0)
        .tells(watch -> watch.restores(snapshot.volumeId()));
  }

  private static Operation<?> delete(Picker pick, Chosen first) {
    List<Chosen> doomed =
        all(pick.model).stream()
            .filter(other -> other.volume() == first.volume())
            .filter(other -> other.name().equals(first.name()) || pick.dice.percent(15))
            .toList();
    return delete(pick.model, doomed)
        .refusedIf(doomed.stream().anyMatch(snapshot -> snapshot.frozen().isLocked()), REFUSED);
  }

  /** The caller knows whether the locks have expired. */
  static Operation<?> delete(Model now, List<Chosen> doomed) {
    long volumeId = doomed.getFirst().volumeId();
    Set<Long> ids = doomed.stream().map(s -> s.frozen().id()).collect(Collectors.toSet());
    var operation =
        Operation.command("snap delete " + doomed, filer -> filer.snapshots().delete(volumeId, ids))
            .changes(
                model ->
                    doomed.forEach(s -> model.volume(s.volumeName()).snapshots.remove(s.name())));
    for (Chosen snapshot : doomed) {
      operation
          .claims(snapshot.claim(true))
          .refusedIf(!snapshot.frozen().holds().isEmpty() || isBase(now, snapshot), REFUSED);
    }
    return operation;
  }

  static boolean isBase(Model now, Chosen snapshot) {
    return now.volumes.values().stream()
        .anyMatch(v -> v.parentId == snapshot.volumeId() && v.baseId == snapshot.frozen().id());
  }

  private static Operation<?> rename(Picker pick, Chosen snapshot) {
    String name = pick.dice.among(NAMES);
    Frozen frozen = snapshot.frozen();
    return relabel(
            "snap rename " + snapshot + " " + name,
            filer -> filer.snapshots().rename(snapshot.volumeId(), frozen.id(), name),
            snapshot,
            name,
            frozen)
        .refusedIf(frozen.isLocked() || snapshot.volume().snapshots.containsKey(name), REFUSED);
  }

  private static Operation<?> lock(Picker pick, Chosen snapshot) {
    Instant until = pick.dice.percent(50) ? Frozen.LOCKED_UNTIL : Instant.ofEpochSecond(999);
    Frozen old = snapshot.frozen();
    return relabel(
            "snap lock " + snapshot + " " + until,
            filer -> filer.snapshots().lock(snapshot.volumeId(), old.id(), until),
            snapshot,
            snapshot.name(),
            new Frozen(old.id(), until, old.holds(), old.files()))
        .refusedIf(old.isLocked() && until.isBefore(Frozen.LOCKED_UNTIL), REFUSED);
  }

  private static Operation<?> hold(Picker pick, Chosen snapshot) {
    return toggleHold(snapshot, pick.dice.percent(90) ? "mirror" : "backup");
  }

  static Operation<?> toggleHold(Chosen snapshot, String holder) {
    Frozen old = snapshot.frozen();
    Set<String> holds = new HashSet<>(old.holds());
    boolean releases = holds.remove(holder);
    if (!releases) {
      holds.add(holder);
    }
    return relabel(
        (releases ? "release " : "hold ") + snapshot + " for " + holder,
        releases
            ? filer -> filer.snapshots().release(snapshot.volumeId(), old.id(), holder)
            : filer -> filer.snapshots().hold(snapshot.volumeId(), old.id(), holder),
        snapshot,
        snapshot.name(),
        new Frozen(old.id(), old.lockedUntil(), Set.copyOf(holds), old.files()));
  }

  private static Operation<?> relabel(
      String description, Consumer<Filer> command, Chosen old, String name, Frozen frozen) {
    var operation = Operation.command(description, command).claims(old.claim(true));
    if (name.equals(old.name()) && frozen.equals(old.frozen())) {
      return operation;
    }
    return operation.changes(
        model -> {
          model.volume(old.volumeName()).snapshots.remove(old.name());
          model.volume(old.volumeName()).snapshots.put(name, frozen);
        });
  }

  private static Operation<?> createClone(Picker pick, Chosen base) {
    String name = pick.dice.among(VolumeOperations.NAMES);
    return Operation.action(
            "vol clone create " + name + " -b " + base,
            filer -> {
              filer.volumes().createClone(name, base.volumeName(), base.frozen().id());
              return filer.volumes().find(name).orElseThrow().root().volumeId();
            })
        .refusedIf(pick.model.volumes.containsKey(name), REFUSED)
        .needs(0)
        .changesByReply(
            (model, id) -> {
              UnaryOperator<Handle> moved =
                  old -> new Handle(id == null ? 0 : id, 0, old.inode(), old.generation());
              Volume parent = model.volume(base.volumeName());
              Volume clone = new Volume(moved.apply(parent.root), parent.sizeBytes);
              clone.parentId = parent.id();
              clone.baseId = base.frozen().id();
              model.volumes.put(name, clone);
              model.nodes.putAll(base.frozen().files().filesOf(parent.id(), moved).nodes);
            });
  }

  /** Makes the snapshot of a name, or deletes it. */
  private static Operation<?> onAggregate(Picker pick) {
    String name = pick.dice.among(NAMES.subList(0, 3));
    if (pick.model.aggregateSnapshots.containsKey(name)) {
      return deleteOnAggregate(name);
    }
    var operation =
        Operation.command(
                "snap create -A " + name,
                filer -> filer.aggregateSnapshots().create(Filer.AGGREGATE, name))
            .tells(LayoutWatch::locksAll)
            .needs(0)
            .changes(
                model -> {
                  Model frozen = model.copy();
                  frozen.aggregateSnapshots.clear();
                  model.aggregateSnapshots.put(name, frozen);
                });
    pick.model
        .volumes
        .values()
        .forEach(volume -> operation.claims(Claim.volume(volume.id(), true)));
    return operation;
  }

  static Operation<?> deleteOnAggregate(String name) {
    return Operation.command(
            "snap delete -A " + name,
            filer -> {
              for (Snapshot snapshot : filer.aggregateSnapshots().list(Filer.AGGREGATE)) {
                if (snapshot.name().equals(name)) {
                  filer.aggregateSnapshots().delete(Filer.AGGREGATE, snapshot.id());
                }
              }
            })
        .changes(model -> model.aggregateSnapshots.remove(name));
  }
}
