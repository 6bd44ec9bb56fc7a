package cairn.nfs.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.nfs.mount.MountProgram;
import cairn.nfs.portmap.PortmapProgram;
import cairn.nfs.v3.NfsProgram;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The real programs, with the file system away. */
class RpcServerTest {
  private static final int PORTMAP = 100_000;
  private static final int NFS = 100_003;
  private static final int MOUNT = 100_005;

  private final RpcProgram nfs = new NfsProgram(() -> null);
  private final RpcServer server =
      new RpcServer(
          List.of(nfs, new MountProgram(() -> null), new PortmapProgram(111, List.of(nfs), 2049)));

  @Test
  void eachFaultOfAHeaderHasItsError() {
    assertThat(reply(9, 0, 2, NFS, 3, 0, 0, 0, 0, 0)).containsExactly(9, 1, 0, 0, 0, 0);
    assertThat(reply(9, 0, 3, NFS, 3, 0, 0, 0, 0, 0)).containsExactly(9, 1, 1, 0, 2, 2);
    assertThat(reply(9, 0, 2, 42, 3, 0, 0, 0, 0, 0)).containsExactly(9, 1, 0, 0, 0, 1);
    assertThat(reply(9, 0, 2, NFS, 4, 0, 0, 0, 0, 0)).containsExactly(9, 1, 0, 0, 0, 2, 3, 3);
    assertThat(reply(9, 0, 2, NFS, 3, 22, 0, 0, 0, 0)).containsExactly(9, 1, 0, 0, 0, 3);
    assertThat(reply(9, 0, 2, NFS, 3, -1, 0, 0, 0, 0)).containsExactly(9, 1, 0, 0, 0, 3);
    assertThat(reply(9, 0, 2, NFS, 3, 1, 0, 0, 0, 0, 65)).containsExactly(9, 1, 0, 0, 0, 4);
  }

  @Test
  void aBadCredentialIsDenied() {
    List<Integer> denied = List.of(9, 1, 1, 1, 1);
    assertThat(reply(9, 0, 2, NFS, 3, 0, 6, 0, 0, 0)).isEqualTo(denied);
    assertThat(reply(9, 0, 2, NFS, 3, 0, 1, 404, 0, 0)).isEqualTo(denied);
    assertThat(reply(9, 0, 2, NFS, 3, 0, 1, 20, 0, 0, 0, 0, 17, 0, 0)).isEqualTo(denied);
    assertThat(reply(9, 0, 2, NFS, 3, 0, 1, 16, 0, 0, 0, 0, 0, 0, 0)).isEqualTo(denied);
    assertThat(reply(9, 0, 2, NFS, 3, 0, 1, 20, 0, 0, 0, 0, 0, 0, 0)).endsWith(0, 0, 0, 0);
  }

  @Test
  void whatIsNoCallLosesItsConnection() {
    assertThat(serve(9, 0, 2).disconnected).isTrue();
    assertThat(serve(9, 1, 0, 0, 0, 0, 0).disconnected).isTrue();
  }

  @Test
  void clientsAreToldToTryAgainWhileTheFileSystemIsAway() {
    int[] getAttr = new int[11 + 14];
    System.arraycopy(new int[] {9, 0, 2, NFS, 3, 1, 0, 0, 0, 0, 56, 1}, 0, getAttr, 0, 12);

    assertThat(reply(getAttr)).containsExactly(9, 1, 0, 0, 0, 0, 10_008);
  }

  @Test
  void thePortmapperKnowsOnlyTheFilersPrograms() {
    assertThat(reply(9, 0, 2, PORTMAP, 2, 3, 0, 0, 0, 0, NFS, 3, 6, 0)).endsWith(0, 2049);
    assertThat(reply(9, 0, 2, PORTMAP, 2, 3, 0, 0, 0, 0, NFS, 3, 17, 0)).hasSize(7).endsWith(0);
    assertThat(reply(9, 0, 2, PORTMAP, 2, 1, 0, 0, 0, 0, 42, 1, 6, 999)).hasSize(7).endsWith(0);
    assertThat(reply(9, 0, 2, PORTMAP, 2, 3, 0, 0, 0, 0, 42, 1, 6, 0)).hasSize(7).endsWith(0);
    assertThat(reply(9, 0, 2, PORTMAP, 2, 5, 0, 0, 0, 0, NFS, 3, 0, 0)).isEmpty();
  }

  @Test
  void randomArgumentsNeverLookLikeABug() {
    var random = new Random(1);
    for (int xid = 0; xid < 20_000; xid++) {
      int program = random.nextBoolean() ? NFS : MOUNT;
      IntStream header = IntStream.of(xid, 0, 2, program, 3, random.nextInt(23), 0, 0, 0, 0);
      IntStream noise = random.ints(random.nextInt(30)).map(word -> word >> random.nextInt(32));

      List<Integer> reply = reply(IntStream.concat(header, noise).toArray());

      assertThat(reply.get(5)).isNotEqualTo(AcceptStatus.SYSTEM_ERR.ordinal());
      assertThat(reply.subList(1, reply.size())).doesNotContain(10_006);
    }
  }

  private List<Integer> reply(int... words) {
    return serve(words).replyWords();
  }

  private RecordedExchange serve(int... words) {
    var exchange = new RecordedExchange("127.0.0.1", words);
    server.serve(exchange);
    return exchange;
  }
}
