package cairn.testkit.model;

import java.util.ArrayList;
import java.util.List;

/** Every kind of operation, each with a weight that the seed bends. */
final class Workload {
  /** Draws one operation. The model has at least one volume. */
  @FunctionalInterface
  interface Source {
    Operation<?> draw(Picker pick);
  }

  final Profile profile;
  private final Dice dice;
  private final List<Source> tickets = new ArrayList<>();

  Workload(Dice dice, Profile profile) {
    this.dice = dice;
    this.profile = profile;
    ReadOperations.addTo(this);
    DataOperations.addTo(this);
    AttributeOperations.addTo(this);
    CreateOperations.addTo(this);
    NameOperations.addTo(this);
    VolumeOperations.addTo(this);
    if (profile.snapshots()) {
      SnapshotOperations.addTo(this);
      SnapshotReads.addTo(this);
    }
    if (profile.sharing()) {
      SharingOperations.addTo(this);
    }
    if (profile.quotas()) {
      QuotaOperations.addTo(this);
    }
    if (profile.layout()) {
      LayoutOperations.addTo(this);
    }
    if (profile.luns()) {
      FlagOperations.addTo(this);
    }
    if (profile.windows()) {
      AclOperations.addTo(this);
      StreamOperations.addTo(this);
    }
  }

  /** Adds a kind of operation. The weights add up to about a hundred. */
  void add(double weight, Source source) {
    long count = Math.round(weight * dice.among(2, 8, 8, 8, 32));
    for (int i = 0; i < count; i++) {
      tickets.add(source);
    }
  }

  Operation<?> draw(Picker pick) {
    if (pick.model.volumes.isEmpty()) {
      return VolumeOperations.create(pick);
    }
    if (pick.model.nodes.values().stream().noneMatch(Node::isRegular) && dice.percent(70)) {
      return CreateOperations.any(pick);
    }
    return dice.among(tickets).draw(pick);
  }
}
