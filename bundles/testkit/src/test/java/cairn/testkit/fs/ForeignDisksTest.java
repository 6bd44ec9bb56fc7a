package cairn.testkit.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.raid.RaidLevel;
import cairn.api.storage.AggregateInfo;
import cairn.api.storage.VolumeInfo;
import cairn.fs.service.Storage;
import cairn.testkit.device.SimulatedDisk;
import cairn.testkit.device.SimulatedHardware;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Aggregates whose disks go away, or arrive with names that are taken. */
class ForeignDisksTest {
  private static final byte[] CONTENTS = {1, 2, 3};

  private final SimulatedHardware hardware = newHardware(1);
  private Session session;
  private Handle file;

  @BeforeEach
  void fill() throws IOException {
    session = withVolume(hardware, 1);
    file = session.create(session.root("vol0"), "file", CONTENTS);
    session.storage().close();
  }

  @Test
  void anAggregateWithNoDiskIsRememberedAndItsClientsWait() throws IOException {
    hardware.disk("d0").die();
    session = Session.boot(hardware.boot(), 2);

    AggregateInfo absent = session.storage().aggregates().list().getFirst();
    assertThat(absent.problem()).contains("none of its disks");
    assertThatThrownBy(() -> session.ask(new FileRequest.GetAttributes(file)))
        .hasMessageContaining("TRY_AGAIN");

    session.storage().aggregates().destroy(absent.name());
    assertThatThrownBy(() -> session.ask(new FileRequest.GetAttributes(file)))
        .hasMessageContaining("STALE");
  }

  @Test
  void aNameThatTwoHaveMeansNeither() throws IOException {
    SimulatedHardware other = newHardware(7);
    withVolume(other, 7).storage().close();
    SimulatedDisk arrival = other.disk("d0");
    hardware.addDisk("x0", arrival.sizeBytes()).restore(arrival.image());
    session = Session.boot(hardware.boot(), 2);
    Storage storage = session.storage();

    assertThatThrownBy(() -> storage.volumes().destroy("vol0")).hasMessageContaining("say vol0@");
    assertThatThrownBy(() -> storage.aggregates().destroy("aggr0"))
        .hasMessageContaining("say aggr0@");

    VolumeInfo empty =
        storage.volumes().list().stream().filter(v -> v.files() == 1).findAny().orElseThrow();
    storage.volumes().destroy(empty.name());
    storage.aggregates().destroy(empty.aggregate());
    assertThat(storage.volumes().find("vol0").orElseThrow().aggregate()).isEqualTo("aggr0");
    assertThat(session.read(file, 0, 9)).isEqualTo(CONTENTS);
  }

  private static SimulatedHardware newHardware(long seed) {
    return new SimulatedHardware(seed, new SimulatedHardware.Settings(1, 16 << 20, 4 << 20, 1));
  }

  private static Session withVolume(SimulatedHardware hardware, long seed) throws IOException {
    Session session = Session.boot(hardware.boot(), seed);
    session.storage().aggregates().create("aggr0", RaidLevel.RAID0, List.of("d0"), false);
    session.storage().volumes().create("vol0", "aggr0", 1L << 30);
    return session;
  }
}
