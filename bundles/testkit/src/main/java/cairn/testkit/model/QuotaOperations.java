package cairn.testkit.model;

import static cairn.api.fs.FileError.QUOTA_EXCEEDED;
import static cairn.testkit.model.Operation.REFUSED;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.api.storage.Quotas;
import cairn.api.storage.Quotas.Amount;
import cairn.api.storage.Quotas.Target;
import java.util.List;
import java.util.function.Predicate;

/**
 * Qtrees and quotas. Any request that adds something may be refused in a volume with a quota; the
 * two probes here run alone on their volume, and so know whether they must be. After damage they do
 * not, since what a lost block of the usage file had counted is forgotten.
 */
final class QuotaOperations {
  private static final Amount NO_LIMIT = new Amount(0, 0);

  private QuotaOperations() {}

  static void addTo(Workload workload) {
    workload.add(1, QuotaOperations::createQtree);
    workload.add(0.8, QuotaOperations::set);
    workload.add(1.5, QuotaOperations::probeFiles);
    workload.add(1, DataOperations.unlessTooMuch(QuotaOperations::probeBytes));
  }

  static boolean counts(Target target, Node node) {
    boolean owner =
        switch (target.kind()) {
          case TREE -> true;
          case USER -> node.uid == target.id();
          case GROUP -> node.gid == target.id();
        };
    return owner && (target.qtree() == Quotas.WHOLE_VOLUME || target.qtree() == node.qtree);
  }

  private static Operation<?> createQtree(Picker pick) {
    Volume volume = pick.model.volume(pick.volumeName());
    Node root = pick.model.node(volume.root);
    String text = "q" + pick.dice.between(0, 2);
    FileName name = FileName.of(text);
    Handle unknown = Model.unknownHandle(pick.dice.anyLong());
    return Operation.action("qtree create " + text, f -> f.qtrees().create(volume.id(), text))
        .claims(
            Claim.volume(volume.id(), false), Claim.identity(root), Claim.name(root, name, true))
        .refusedIf(root.entries.containsKey(name), REFUSED)
        .in(volume.id())
        .needs(0)
        .changesByReply(
            (model, made) -> {
              Node top =
                  CreateOperations.newNode(
                      made == null ? unknown : made.root(),
                      Credentials.ROOT,
                      model.own(root),
                      new NewFile.Directory(),
                      0755);
              top.qtree = made == null ? Node.UNKNOWN_QTREE : made.id();
              model.link(model.own(root), name, top);
            });
  }

  private static Operation<?> set(Picker pick) {
    String name = pick.volumeName();
    Volume volume = pick.model.volume(name);
    boolean removes = !volume.quotas.isEmpty() && pick.dice.percent(60);
    Target target =
        removes ? pick.dice.among(List.copyOf(volume.quotas.keySet())) : target(pick, volume);
    long bytes = pick.dice.percent(50) ? 0 : (long) SparseData.PAGE_BYTES * pick.dice.skewed(200);
    long files = bytes == 0 || pick.dice.percent(30) ? pick.dice.skewed(60) : 0;
    Amount limit = removes ? NO_LIMIT : new Amount(bytes, files);
    return Operation.command(
            "quota set " + name + " " + target + " " + limit,
            filer -> filer.quotas().set(volume.id(), target, limit))
        .claims(Claim.volume(volume.id(), true))
        .needs(0)
        .changes(
            model -> model.volume(name).quotas.compute(target, (_, _) -> removes ? null : limit));
  }

  private static Target target(Picker pick, Volume volume) {
    Node node = pick.node(other -> other.handle.volumeId() == volume.id());
    int qtree = node.qtree == 0 || pick.dice.percent(20) ? Quotas.WHOLE_VOLUME : node.qtree;
    return pick.dice.among(
        List.of(
            new Target(Quotas.Kind.TREE, qtree, 0),
            new Target(Quotas.Kind.USER, qtree, node.uid),
            new Target(Quotas.Kind.GROUP, qtree, node.gid)));
  }

  private static Operation<?> probeFiles(Picker pick) {
    Node directory = pick.node(Node::isDirectory);
    Volume volume = pick.model.volumeOf(directory);
    if (volume.quotas.isEmpty() || pick.damaged) {
      return CreateOperations.any(pick);
    }
    Credentials who = pick.caller();
    var what = new NewFile.Regular(false);
    Node planned = CreateOperations.newNode(directory.handle, who, directory, what, 0644);
    var operation =
        CreateOperations.create(pick.dice, who, directory, pick.name(directory, 0), what, 0644)
            .claims(Claim.volume(volume.id(), true));
    volume.quotas.forEach(
        (target, limit) ->
            operation.refusedIf(
                counts(target, planned)
                    && limit.files() > 0
                    && counted(pick.model, volume, node -> counts(target, node)).stream()
                            .mapToInt(Node::countedFiles)
                            .sum()
                        >= limit.files(),
                QUOTA_EXCEEDED));
    operation.knowsQuota = volume.quotas.values().stream().allMatch(limit -> limit.bytes() == 0);
    return operation;
  }

  /** The model's count is too low, since it knows neither indirect blocks nor blocks of zeros. */
  private static Operation<?> probeBytes(Picker pick) {
    Node file = pick.regular();
    Volume volume = pick.model.volumeOf(file);
    int lengthBytes = SparseData.PAGE_BYTES * pick.dice.skewed(4);
    long offsetBytes = Math.ceilDiv(file.sizeBytes, SparseData.PAGE_BYTES) * SparseData.PAGE_BYTES;
    var operation =
        DataOperations.write(
                Credentials.ROOT, file, offsetBytes, pick.dice.bytes(lengthBytes), true)
            .claims(Claim.whole(file, true), Claim.volume(volume.id(), true));
    volume.quotas.forEach(
        (target, limit) -> {
          long leastBytes =
              counted(pick.model, volume, node -> counts(target, node)).stream()
                  .filter(node -> node.sizeBytes > SparseData.PAGE_BYTES)
                  .mapToLong(node -> node.data.storedBytes())
                  .sum();
          operation.refusedIf(
              !pick.damaged
                  && counts(target, file)
                  && limit.bytes() > 0
                  && leastBytes + lengthBytes > limit.bytes(),
              QUOTA_EXCEEDED);
        });
    return operation;
  }

  private static List<Node> counted(Model model, Volume volume, Predicate<Node> counts) {
    return model.nodes.values().stream()
        .filter(node -> node.handle.volumeId() == volume.id() && counts.test(node))
        .toList();
  }
}
