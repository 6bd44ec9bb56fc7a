package cairn.testkit.model;

import static cairn.testkit.model.Mismatch.require;
import static cairn.testkit.model.Operation.REFUSED;

import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What an administrator does to volumes. */
final class VolumeOperations {
  static final long MIB = 1 << 20;
  static final List<String> NAMES = List.of("vol0", "vol1", "home", "v_007");

  private VolumeOperations() {}

  static void addTo(Workload workload) {
    workload.add(0.5, VolumeOperations::create);
    workload.add(workload.profile.snapshots() ? 0.6 : 0.15, VolumeOperations::destroy);
    workload.add(0.3, VolumeOperations::rename);
    workload.add(0.3, VolumeOperations::resize);
    workload.add(0.5, VolumeOperations::settings);
    workload.add(0.3, VolumeOperations::offlineAndBack);
    workload.add(1.5, pick -> sync(pick.history));
  }

  private static long anySize(Dice dice) {
    return MIB << dice.among(5, 6, 8, 10, 20, 24);
  }

  static Operation<?> create(Picker pick) {
    return create(pick, pick.dice.among(NAMES), anySize(pick.dice));
  }

  static Operation<?> create(Picker pick, String name, long sizeBytes) {
    Handle unknown = Model.unknownHandle(pick.dice.anyLong());
    return Operation.action(
            "vol create " + name + " " + sizeBytes,
            filer -> {
              filer.volumes().create(name, Filer.AGGREGATE, sizeBytes);
              return filer.volumes().find(name).orElseThrow().root();
            })
        .refusedIf(pick.model.volumes.containsKey(name), REFUSED)
        .needs(0)
        .changesByReply(
            (model, reply) -> {
              Node root = new Node(reply == null ? unknown : reply, FileType.DIRECTORY);
              root.mode = 0755;
              root.links = 2;
              model.nodes.put(root.handle, root);
              model.volumes.put(name, new Volume(root.handle, sizeBytes));
            });
  }

  private static Operation<?> destroy(Picker pick) {
    String name = pick.volumeName();
    boolean locked = pick.model.volume(name).snapshots.values().stream().anyMatch(Frozen::isLocked);
    return destroy(pick.model, name).refusedIf(locked, REFUSED);
  }

  static Operation<?> destroy(Model now, String name) {
    long id = now.volume(name).id();
    return Operation.command("vol destroy " + name, filer -> filer.volumes().destroy(name))
        .claims(Claim.volume(id, true))
        .refusedIf(now.volumes.values().stream().anyMatch(other -> other.parentId == id), REFUSED)
        .changes(
            model -> {
              model.volumes.remove(name);
              model.nodes.keySet().removeIf(handle -> handle.volumeId() == id);
            });
  }

  private static Operation<?> rename(Picker pick) {
    String name = pick.volumeName();
    String newName = pick.dice.among(NAMES.stream().filter(other -> !other.equals(name)).toList());
    return Operation.command(
            "vol rename " + name + " " + newName, f -> f.volumes().rename(name, newName))
        .refusedIf(pick.model.volumes.containsKey(newName), REFUSED)
        .changes(
            model -> {
              model.volumes.put(newName, model.volume(name));
              model.volumes.remove(name);
            });
  }

  private static Operation<?> resize(Picker pick) {
    String name = pick.volumeName();
    long sizeBytes = pick.dice.percent(10) ? 1 : anySize(pick.dice);
    return Operation.command(
            "vol size " + name + " " + sizeBytes, f -> f.volumes().resize(name, sizeBytes))
        .refusedIf(sizeBytes == 1, REFUSED)
        .mayBeRefusedIf(
            sizeBytes < 8 * (pick.model.storedBytes() + pick.model.reservedBytes()) + 16 * MIB,
            REFUSED)
        .changes(model -> model.volume(name).sizeBytes = sizeBytes);
  }

  private static Operation<?> settings(Picker pick) {
    String name = pick.volumeName();
    String key = Volume.SETTINGS_PREFIX + "key" + pick.dice.between(0, 3);
    String value = "\u00e9=\n" + "v".repeat(pick.dice.skewed(9000));
    boolean removes = pick.dice.percent(30) && pick.model.volume(name).settings.containsKey(key);
    return setting(pick.model, name, key, removes ? null : value);
  }

  /** Sets a key, or without a value removes it. */
  static Operation<?> setting(Model now, String name, String key, @Nullable String value) {
    long id = now.volume(name).id();
    UnaryOperator<Map<String, String>> change =
        settings -> {
          Map<String, String> changed = new TreeMap<>(settings);
          changed.compute(key, (_, _) -> value);
          return changed;
        };
    Map<String, String> after = change.apply(now.volume(name).settings);
    var operation =
        Operation.command(
                "set " + key + " on " + name, filer -> filer.settings().update(id, change))
            .in(id)
            .needs(0);
    return after.equals(now.volume(name).settings)
        ? operation
        : operation.changes(model -> model.volume(name).settings = after);
  }

  private static Operation<?> offlineAndBack(Picker pick) {
    String name = pick.volumeName();
    Operation<Boolean> offline = setOnline(pick.model, name, false);
    Handle root = pick.model.volume(name).root;
    return offline.followedBy(
        Operation.command(
            "a request to the offline " + name,
            filer -> {
              var reply = filer.files().submit(Caller.SYSTEM, new FileRequest.GetAttributes(root));
              Throwable refusal = filer.await(reply.handle((_, e) -> Client.cause(e)));
              require(
                  filer.mayFail()
                      || (refusal instanceof FileException e && e.error() == FileError.TRY_AGAIN),
                  "an offline volume does not ask its clients to try again");
            }),
        setOnline(pick.model, name, true));
  }

  private static Operation<Boolean> setOnline(Model now, String name, boolean online) {
    return Operation.command(
            "vol " + (online ? "online " : "offline ") + name,
            filer -> filer.volumes().setOnline(name, online))
        .claims(Claim.volume(now.volume(name).id(), true))
        .changes(model -> model.volume(name).online = online);
  }

  static Operation<?> sync(History history) {
    int earlier = history.size();
    return Operation.command("sync", filer -> filer.aggregates().sync())
        .promises(later -> later.checkpointed(earlier));
  }
}
