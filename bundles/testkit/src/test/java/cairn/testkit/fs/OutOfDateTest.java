package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.raid.RaidLevel;
import cairn.fs.aggregate.Environment;
import cairn.fs.aggregate.Tuning;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A mirror of two disks, of which d0 has served alone and d1 then turns up alone. */
class OutOfDateTest {
  private static final byte[] CONTENTS = {1, 2, 3};

  private final SimulatedHardware hardware =
      new SimulatedHardware(1, new SimulatedHardware.Settings(2, 16 << 20, 4 << 20, 1));
  private Session session;

  @BeforeEach
  void split() throws IOException {
    bootWith("d0", "d1");
    session.storage().aggregates().create("aggr0", RaidLevel.RAID4, List.of("d0", "d1"), false);
    session.storage().volumes().create("vol0", "aggr0", 1L << 30);
    session.storage().close();
    bootWith("d0");
    session.create(session.root("vol0"), "file", CONTENTS);
    bootWith("d1");
  }

  @Test
  void theOldDiskIsRefusedUnchangedAndNothingIsLost() throws IOException {
    assertThatThrownBy(() -> session.storage().aggregates().online("aggr0", false))
        .hasMessageContaining("out of date");
    assertThat(hardware.operations()).isZero();

    bootWith("d0", "d1");
    assertThat(session.read(session.lookup(session.root("vol0"), "file"), 0, 9))
        .isEqualTo(CONTENTS);
    assertThat(hardware.events()).noneMatch(event -> event.code().equals("raid.disk.diverged"));
  }

  @Test
  void itServesOnTheAdministratorsWordAndThenTheOtherIsTheOldOne() throws IOException {
    session.storage().aggregates().online("aggr0", true);
    session.create(session.root("vol0"), "file", CONTENTS);

    bootWith("d0");
    assertThat(session.storage().aggregates().list().getFirst().problem()).contains("out of date");
  }

  private void bootWith(String... names) throws IOException {
    hardware.cutPower();
    hardware.disks().forEach(disk -> disk.die());
    List.of(names).forEach(name -> hardware.disk(name).revive());
    SimulatedHardware.Stack stack = hardware.boot();
    var environment =
        new Environment(
            stack.scheduler(),
            stack.events(),
            new SplittableRandom(hardware.events().size()),
            Tuning.small(),
            stack.scheduler()::await);
    session =
        new Session(new Storage(stack.raid(), stack.logs(), environment), environment.waiter());
    session.storage().start();
  }
}
