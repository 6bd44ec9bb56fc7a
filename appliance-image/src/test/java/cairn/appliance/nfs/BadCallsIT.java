package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Clients that are broken or greedy hurt only themselves. */
class BadCallsIT extends OneFiler {
  private static final int GARBAGE_ARGS = 4;
  private static final int ACCEPT_STATUS_OFFSET = 20;

  @Test
  void anOversizedOrSenselessRecordLosesItsConnection() throws Exception {
    for (int prefix : new int[] {-1, Integer.MAX_VALUE, 0x47455420, Wire.LAST_FRAGMENT | 8}) {
      try (var bad = new Wire(filer)) {
        bad.sendFragment(prefix, new byte[8]);
        bad.assertClosedByServer();
      }
    }
    wire.ok(Wire.GETATTR, top);
  }

  @Test
  void aCallMayComeInFragments() throws Exception {
    for (byte each : Wire.message(Wire.NFS, Wire.GETATTR, top)) {
      wire.sendFragment(1, new byte[] {each});
    }
    wire.sendFragment(Wire.LAST_FRAGMENT, new byte[0]);

    assertThat(wire.receiveResult().getInt()).isZero();
  }

  @Test
  void badArgumentsGetTheProtocolsError() throws Exception {
    byte[] file = wire.create(top, "f");
    byte[] write = Wire.message(Wire.NFS, Wire.WRITE, file, 0L, 8, 0, new byte[8]);
    for (int cutBytes = 1; cutBytes <= 88; cutBytes++) {
      wire.send(Arrays.copyOf(write, write.length - cutBytes));
      assertThat(wire.receive().getInt(ACCEPT_STATUS_OFFSET)).isEqualTo(GARBAGE_ARGS);
    }

    assertThat(wire.status(Wire.GETATTR, (Object) new byte[5])).isEqualTo(10_001);
    assertThat(wire.status(Wire.WRITE, file, -1L, 8, 0, new byte[8])).isEqualTo(27);
    assertThat(wire.read(file, -1L, -1)).isEmpty();
    assertThat(wire.status(Wire.LOOKUP, top, "x".repeat(100_000))).isEqualTo(63);
    assertThat(wire.status(Wire.CREATE, top, "a/b", 0, Wire.NO_ATTRIBUTES)).isEqualTo(Wire.ACCES);
    assertThat(wire.status(Wire.CREATE, top, "", 0, Wire.NO_ATTRIBUTES)).isEqualTo(Wire.ACCES);
  }

  @Test
  void randomArgumentsBehindGoodHandlesAreNeverAServerFault() throws Exception {
    var random = new Random(1);
    byte[][] handles = {top, wire.create(top, "kept")};
    for (int round = 0; round < 10_000; round++) {
      List<Object> arguments = new ArrayList<>(List.of(handles[random.nextInt(2)]));
      for (int left = random.nextInt(12); left > 0; left--) {
        arguments.add(
            switch (random.nextInt(12)) {
              case 0 -> handles[random.nextInt(2)];
              case 1, 2 -> List.of("a", "b", ".", "..").get(random.nextInt(4));
              case 3, 4 -> random.nextInt() >> random.nextInt(32);
              case 5, 6 -> 1 + random.nextInt(2);
              default -> 0;
            });
      }
      int procedure = 1 + random.nextInt(21);
      wire.send(Wire.message(Wire.NFS, procedure, arguments));

      ByteBuffer reply = wire.receive().position(ACCEPT_STATUS_OFFSET);
      if (reply.getInt() != GARBAGE_ARGS) {
        assertThat(reply.getInt())
            .as("the status of procedure %d with %s", procedure, arguments)
            .isNotIn(5, 10_006, Wire.JUKEBOX);
      }
    }
  }

  /** They ask for 20 GiB, which is more than the filer may allocate. */
  @Test
  void clientsThatReadNoRepliesDoNotStopTheOthers() throws Exception {
    byte[] bytes = Content.random(1, 1 << 20);
    mount.put("/f", bytes);
    byte[] file = wire.lookUp(top, "f");
    List<Wire> greedy = new ArrayList<>();
    for (int client = 0; client < 100; client++) {
      greedy.add(new Wire(filer));
      for (int call = 0; call < 200; call++) {
        greedy.getLast().send(Wire.message(Wire.NFS, Wire.READ, file, 0L, bytes.length));
      }
    }

    assertThat(wire.read(file, 0, 4096)).isEqualTo(Arrays.copyOf(bytes, 4096));

    for (Wire client : greedy) {
      client.close();
    }
    Content.assertSame("the file", mount.get("/f"), bytes);
  }
}
