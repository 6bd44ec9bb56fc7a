package cairn.testkit.simulator;

import cairn.api.layout.Placement;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;
import cairn.fs.policy.Policies;
import cairn.testkit.model.Dice;
import cairn.testkit.model.Filer;
import cairn.wip.policy.WriteInPlace;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The write-allocation policies that a machine has installed. Any thread may call it. */
final class Advisers {
  /** In the order of their ranking, the lowest first. */
  enum Kind {
    SHIPPED,
    /** Selects any file, and gives any answer that is allowed. */
    RANDOM,
    /** The same, and sooner or later it throws, or gives an answer that is not. */
    FAULTY,
    /** The same as the random one, until its bundle stops while it is being asked. */
    LEAVING
  }

  private final Dice dice;
  private final Set<Kind> installed = EnumSet.of(Kind.SHIPPED);
  private @Nullable Policies registry;
  private long era;
  private boolean setAside;

  Advisers(Dice dice) {
    this.dice = dice;
  }

  /** Registers them with a file system that has yet to start. */
  synchronized void boot(Policies policies) {
    registry = policies;
    setAside = false;
    installed.forEach(kind -> policies.add(make(kind), properties(kind)));
  }

  /** Installs one or removes it, and says which. Often that leaves the shipped one alone. */
  synchronized String change() {
    if (dice.percent(30)) {
      List.copyOf(installed).forEach(this::remove);
      add(Kind.SHIPPED);
    } else {
      Kind kind = dice.among(List.of(Kind.values()));
      if (installed.contains(kind)) {
        remove(kind);
      } else {
        add(kind);
      }
    }
    return "the policies are " + installed;
  }

  /** Hears that the file system has set one aside. On real threads any can be too slow. */
  synchronized void failed() {
    setAside = true;
    era++;
  }

  /** See {@link Filer#policyEra}. */
  synchronized long era() {
    return !setAside && installed.equals(Set.of(Kind.SHIPPED)) ? era : Filer.NO_ERA;
  }

  private void add(Kind kind) {
    installed.add(kind);
    era++;
    if (registry != null) {
      registry.add(make(kind), properties(kind));
    }
  }

  private synchronized void remove(Kind kind) {
    installed.remove(kind);
    era++;
    if (registry != null) {
      registry.remove(properties(kind));
    }
  }

  private static Map<String, Object> properties(Kind kind) {
    int rank = List.of(Kind.values()).indexOf(kind);
    return Map.of(
        "service.id", rank, "service.ranking", rank, WriteAllocationPolicy.NAME, kind.name());
  }

  private WriteAllocationPolicy make(Kind kind) {
    return kind == Kind.SHIPPED ? new WriteInPlace() : new Whimsical(kind, dice.anyLong());
  }

  private final class Whimsical implements WriteAllocationPolicy {
    private final Kind kind;
    private final Dice whim;

    Whimsical(Kind kind, long seed) {
      this.kind = kind;
      whim = new Dice(seed);
    }

    @Override
    public synchronized boolean selects(WrittenFile file) {
      return whim.percent(85);
    }

    @Override
    public synchronized List<Placement> place(WrittenFile file, List<WrittenBlock> blocks) {
      if (kind == Kind.RANDOM || whim.percent(70)) {
        return blocks.stream().map(block -> whim.among(allowed(block))).toList();
      }
      if (kind == Kind.LEAVING) {
        remove(kind);
        throw new NoClassDefFoundError("the policy's bundle has stopped");
      }
      return switch (whim.between(0, 3)) {
        case 0 -> throw new IllegalStateException("a policy's bug");
        case 1 -> Collections.nCopies(blocks.size() + 1, Placement.ANYWHERE);
        case 2 -> Collections.nCopies(blocks.size(), Placement.DISPLACE);
        default -> Collections.nCopies(blocks.size(), Placement.IN_PLACE);
      };
    }

    private static List<Placement> allowed(WrittenBlock block) {
      List<Placement> allowed = new ArrayList<>(List.of(Placement.ANYWHERE, Placement.IN_ORDER));
      if (block.overwrites() && !block.dense() && !block.locked()) {
        allowed.add(Placement.DISPLACE);
        allowed.add(block.held() ? Placement.DISPLACE : Placement.IN_PLACE);
      }
      return allowed;
    }
  }
}
