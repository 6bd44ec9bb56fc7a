package cairn.testkit.model;

import static cairn.testkit.model.Mismatch.require;
import static cairn.testkit.model.Mismatch.same;

import cairn.api.fs.FileFlag;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.snapshot.Snapshot;
import cairn.api.storage.FileGuard;
import cairn.api.storage.Qtrees;
import cairn.api.storage.Quotas;
import cairn.api.storage.VolumeInfo;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads everything that a filer holds into a model, as its clients and administrator would. */
final class Survey {
  private final Filer filer;
  private final Dice dice;
  private final Model model = new Model();

  private Survey(Filer filer, Dice dice) {
    this.filer = filer;
    this.dice = dice;
  }

  /**
   * A volume that is offline is noted as such, and is left online. Of the aggregate's snapshots it
   * gets only the names.
   */
  static Model of(Filer filer, Dice dice) {
    Survey survey = new Survey(filer, dice);
    require(filer.volumes().allKnown(), "the aggregate does not serve");
    List<VolumeInfo> volumes = filer.volumes().list();
    volumes.forEach(survey::volume);
    volumes.forEach(survey::snapshots);
    for (Snapshot snapshot : filer.aggregateSnapshots().list(Filer.AGGREGATE)) {
      survey.model.aggregateSnapshots.put(snapshot.name(), new Model());
    }
    return survey.model;
  }

  private void volume(VolumeInfo info) {
    Volume volume = new Volume(info.root(), info.sizeBytes());
    model.volumes.put(info.name(), volume);
    volume.online = info.online();
    if (!info.online()) {
      filer.volumes().setOnline(info.name(), true);
    }
    Map<String, String> settings = new TreeMap<>(filer.settings().get(volume.id()));
    boolean hasOthers =
        settings
            .keySet()
            .removeIf(
                key ->
                    !key.startsWith(Volume.SETTINGS_PREFIX) && !key.startsWith(FileGuard.PREFIX));
    volume.settings = settings;
    // A report takes a consistency point, so it is asked for only if there can be a quota.
    List<Quotas.Quota> quotas = hasOthers ? filer.quotas().report(volume.id()) : List.of();
    var live = new ImageSurvey(filer, dice, info.name(), info.root());
    model.nodes.putAll(live.files.nodes);
    same(
        "the list of LUNs",
        live.files.nodes.values().stream()
            .filter(node -> node.flags.contains(FileFlag.LUN))
            .map(node -> node.handle)
            .sorted(Comparator.comparingLong(Handle::inode))
            .toList(),
        filer.luns().list(volume.id()));
    for (Qtrees.Qtree qtree : filer.qtrees().list(volume.id())) {
      Node top = model.child(model.node(info.root()), FileName.of(qtree.name()));
      require(
          qtree.name().contains("\ufffd") || (top != null && top.handle.equals(qtree.root())),
          "a qtree has the wrong name");
      enter(model.node(qtree.root()), qtree.id());
    }
    for (Quotas.Quota quota : quotas) {
      volume.quotas.put(quota.target(), quota.limit());
      same("the usage of " + quota.target(), live.usage(quota.target()), quota.used());
    }
  }

  private void enter(Node node, int qtree) {
    node.qtree = qtree;
    node.entries.values().forEach(child -> enter(model.node(child), qtree));
  }

  private void snapshots(VolumeInfo info) {
    Volume volume = model.volume(info.name());
    var door = new FileRequest.Lookup(info.root(), FileName.SNAPSHOTS, false);
    Handle directory = ImageSurvey.ask(filer, door).file().handle();
    List<Snapshot> snapshots = filer.snapshots().list(volume.id());
    var listing = new FileRequest.ReadDirectory(directory, 0, 100, false);
    same(
        "the listing of .snapshot",
        snapshots.stream().map(Snapshot::name).toList(),
        ImageSurvey.ask(filer, listing).entries().stream()
            .skip(2)
            .map(e -> e.name().toString())
            .toList());
    for (Snapshot snapshot : snapshots) {
      var lookup = new FileRequest.Lookup(directory, FileName.of(snapshot.name()), false);
      Handle root = ImageSurvey.ask(filer, lookup).file().handle();
      same("the snapshot in a handle", snapshot.id(), root.snapshotId());
      Model files = new ImageSurvey(filer, dice, info.name(), root).files;
      files.nodes.values().forEach(node -> node.qtree = Node.UNKNOWN_QTREE);
      volume.snapshots.put(
          snapshot.name(),
          new Frozen(snapshot.id(), snapshot.lockedUntil(), snapshot.holds(), files));
      for (String clone : snapshot.clones()) {
        model.volume(clone).parentId = volume.id();
        model.volume(clone).baseId = snapshot.id();
      }
    }
  }
}
