package cairn.fs.service;

import cairn.api.storage.Quotas;
import cairn.api.storage.StorageException;
import cairn.fs.aggregate.Aggregate;
import cairn.fs.format.Blocks;
import cairn.fs.format.Usage;
import cairn.fs.format.UsageKey;
import cairn.fs.operation.Context;
import cairn.fs.operation.Operations;
import cairn.fs.volume.VolumeView;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** What an administrator does with quotas. */
@Component(immediate = true)
public final class QuotaAdmin implements Quotas {
  private static final long MAX_AMOUNT = 1L << 56;

  private final Mounts mounts;

  @Activate
  public QuotaAdmin(@Reference Mounts mounts) {
    this.mounts = mounts;
  }

  @Override
  public void set(long volumeId, Target target, Amount limit) {
    if (Math.min(limit.bytes(), limit.files()) < 0
        || Math.max(limit.bytes(), limit.files()) > MAX_AMOUNT) {
      throw new StorageException("a quota is from 0, for none, to 64 PiB");
    }
    long key = UsageKey.of(target);
    if (target.qtree() == 0
        || (target.kind() == Kind.TREE && target.id() != 0)
        || !UsageKey.target(key).equals(target)) {
      throw new StorageException("a quota is for a qtree or the whole volume");
    }
    var usage = new Usage(Blocks.covering(limit.bytes()), limit.files());
    new SettingsStore(mounts).update(volumeId, settings -> usage.asLimit(key, settings));
    // What was written before the limit showed has been counted nowhere yet.
    mounts.requireHolding(volumeId).sync();
  }

  @Override
  public List<Quota> report(long volumeId) {
    Aggregate aggregate = mounts.requireHolding(volumeId);
    aggregate.sync();
    return aggregate.run(volumeId, Operations.Kind.READS, QuotaAdmin::report);
  }

  private static List<Quota> report(Context context) {
    VolumeView view = context.transaction().view();
    return view.stored().limits().entrySet().stream()
        .sorted(Map.Entry.comparingByKey(Long::compareUnsigned))
        .map(
            limit ->
                new Quota(
                    UsageKey.target(limit.getKey()),
                    amount(limit.getValue()),
                    amount(view.storedUsage(limit.getKey()))))
        .toList();
  }

  private static Amount amount(Usage usage) {
    return new Amount(usage.blocks() * Blocks.BYTES, usage.files());
  }
}
