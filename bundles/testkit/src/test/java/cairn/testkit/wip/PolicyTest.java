package cairn.testkit.wip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.layout.Outcome;
import cairn.api.layout.Placement;
import cairn.api.layout.WriteAllocationPolicy;
import cairn.api.layout.WrittenBlock;
import cairn.api.layout.WrittenFile;
import cairn.api.storage.StorageException;
import cairn.testkit.wip.Rig.File;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Policies that come, go and fail. */
class PolicyTest {
  private static final Map<String, Object> GUEST = Rig.properties("guest", 1);

  private final Rig rig = new Rig();
  private final File file = rig.create("table", 6).mark().fill();
  private final File old = file.snapshot("old");
  private final List<Long> original = file.pvbns();

  private record Guest(Supplier<List<Placement>> answer) implements WriteAllocationPolicy {
    @Override
    public boolean selects(WrittenFile file) {
      return true;
    }

    @Override
    public List<Placement> place(WrittenFile file, List<WrittenBlock> blocks) {
      return answer.get();
    }
  }

  @Test
  void theHighestRankingDecidesAndHandsBack() throws IOException {
    rig.storage.policies().add(new Guest(() -> List.of(Placement.ANYWHERE)), GUEST);
    assertThat(policies()).containsExactly("guest ACTIVE", "wip STANDBY");
    file.overwrite(0, 1);
    rig.sync();

    rig.storage.policies().remove(GUEST);
    file.overwrite(1, 1);

    assertThat(policies()).containsExactly("wip ACTIVE");
    assertThat(file.outcomes())
        .containsOnly(entry(Outcome.DECLINED, 1L), entry(Outcome.DISPLACED, 1L));
    rig.check(file, old);
  }

  @Test
  void oneThatThrowsIsSetAside() throws IOException {
    assertSetAside(
        "out of ideas",
        () -> {
          throw new NoClassDefFoundError("out of ideas");
        });
  }

  @Test
  void oneThatHangsIsSetAsideAndItsLateAnswerIgnored() throws IOException {
    assertSetAside(
        "did not answer",
        () -> {
          rig.stack.scheduler().advance(Duration.ofSeconds(11));
          return List.of(Placement.DISPLACE);
        });
  }

  @Test
  void oneWhoseExceptionHangsIsSetAside() throws IOException {
    assertSetAside(
        "did not answer",
        () -> {
          throw new IllegalStateException() {
            @Override
            public String getMessage() {
              rig.stack.scheduler().advance(Duration.ofSeconds(11));
              return "late";
            }
          };
        });
  }

  @Test
  void oneThatIsSlowOverSeveralVolumesIsSetAside() {
    rig.storage.volumes().create("vol1", "aggr0", 1L << 30);
    Handle top = rig.storage.volumes().find("vol1").orElseThrow().root();
    var create =
        new FileRequest.Create(
            top, FileName.of("table"), new NewFile.Regular(false), NewAttributes.NONE);
    File second = file.copyAt(rig.ask(create).file().handle()).mark().fill();
    Supplier<List<Placement>> slow =
        () -> {
          rig.stack.scheduler().advance(Duration.ofSeconds(6));
          return List.of(Placement.ANYWHERE);
        };
    rig.storage.policies().add(new Guest(slow), GUEST);

    file.overwrite(0, 1);
    second.overwrite(0, 1);
    rig.sync();

    assertThat(policies()).containsExactly("guest SET_ASIDE", "wip ACTIVE");
  }

  @Test
  void oneThatWouldOverwriteASnapshotsBlockIsSetAside() throws IOException {
    assertSetAside("answered IN_PLACE", () -> List.of(Placement.IN_PLACE));
  }

  @Test
  void oneThatMiscountsIsSetAside() throws IOException {
    assertSetAside("0 placements for 1", List::of);
  }

  @Test
  void aReplayKeepsTheLayout() throws IOException {
    file.overwrite(2, 2);
    rig.ask(new FileRequest.Commit(file.handle));

    rig.boot(true);

    assertThat(file.pvbns()).isEqualTo(original);
    rig.check(file, old);
  }

  /** Before its first root the writes are replayed anywhere. After it, they still come home. */
  @Test
  void aConsistencyPointThatIsCutOffAnywhereNeedsNoPolicyToRecover() throws IOException {
    int cameHome = 0;
    boolean finished = false;
    for (int operations = 0; !finished; operations++) {
      File held = file.snapshot("before" + operations);
      List<Long> before = file.pvbns();
      file.overwrite(1, 3);
      rig.ask(new FileRequest.Commit(file.handle));
      rig.hardware.cutPowerAfter(operations);
      finished = syncsWithPower();

      rig.boot(false);

      cameHome += !finished && file.pvbns().equals(before) ? 1 : 0;
      rig.check(file, held, old);
    }
    assertThat(cameHome).isGreaterThan(3);
  }

  private boolean syncsWithPower() {
    try {
      rig.sync();
    } catch (StorageException | IllegalStateException _) {
      assertThat(rig.hardware.hasPower()).isFalse();
    }
    return rig.hardware.hasPower();
  }

  private void assertSetAside(String problem, Supplier<List<Placement>> answer) throws IOException {
    rig.storage.policies().add(new Guest(answer), GUEST);

    file.overwrite(0, 1);
    assertThat(file.pvbns().getFirst()).isNotEqualTo(original.getFirst());
    file.overwrite(1, 1);

    assertThat(file.pvbns().get(1)).isEqualTo(original.get(1));
    assertThat(policies()).containsExactly("guest SET_ASIDE", "wip ACTIVE");
    assertThat(rig.events("fs.policy.failed"))
        .singleElement()
        .asString()
        .contains("guest", problem);
    rig.check(file, old);
  }

  private List<String> policies() {
    return rig.storage.policies().policies().stream()
        .map(policy -> policy.name() + " " + policy.state())
        .toList();
  }
}
