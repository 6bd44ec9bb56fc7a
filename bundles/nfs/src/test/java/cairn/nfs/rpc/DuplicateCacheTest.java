package cairn.nfs.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.Credentials;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class DuplicateCacheTest {
  private final List<RpcCall> served = new ArrayList<>();
  private long nowNanos;
  private final DuplicateCache cache =
      new DuplicateCache(64 << 10, Duration.ofSeconds(1), () -> nowNanos);

  @Test
  void aRepeatGetsTheFirstResultWheneverItComes() {
    RecordedExchange first = call("10.0.0.1", 1, 0, 5);
    RecordedExchange early = call("10.0.0.1", 1, 0, 5);
    assertThat(early.sent).isFalse();

    served.getFirst().send(served.getFirst().startResult().writeInt(77));
    RecordedExchange late = call("10.0.0.1", 1, 0, 5);

    assertThat(served).hasSize(1);
    assertThat(first.replyWords()).endsWith(77);
    assertThat(early.replyWords()).isEqualTo(first.replyWords());
    assertThat(late.replyWords()).isEqualTo(first.replyWords());
  }

  @Test
  void theSameXidIsNotEnough() {
    call("10.0.0.1", 1, 0, 5);
    call("10.0.0.1", 1, 0, 6);
    call("10.0.0.1", 1, 1000, 5);
    call("10.0.0.2", 1, 0, 5);
    call("10.0.0.1", 2, 0, 5);

    assertThat(served).hasSize(5);
  }

  @Test
  void aCallThatHadNoEffectIsServedAgain() {
    call("10.0.0.1", 1, 0, 5);
    RecordedExchange waiting = call("10.0.0.1", 1, 0, 5);

    served.getFirst().forget();
    call("10.0.0.1", 1, 0, 5);

    assertThat(waiting.disconnected).isTrue();
    assertThat(served).hasSize(2);
  }

  @Test
  void theOldestGoWhenItIsFullAndAllGoWithAge() {
    for (int xid = 0; xid < 1000; xid++) {
      call("10.0.0.1", xid, 0, 5);
    }
    call("10.0.0.1", 999, 0, 5);
    assertThat(served).hasSize(1000);

    call("10.0.0.1", 0, 0, 5);
    assertThat(served).hasSize(1001);

    nowNanos += Duration.ofSeconds(1).toNanos();
    call("10.0.0.1", 999, 0, 5);
    assertThat(served).hasSize(1002);
  }

  private RecordedExchange call(String client, int xid, int uid, int argument) {
    var exchange = new RecordedExchange(client, argument);
    var identity = new Identity(new Credentials(uid, 0, List.of()), 0);
    var call = new RpcCall(exchange, xid, 3, 12, identity, new XdrReader(exchange.request()));
    if (!cache.answerRepeat(call)) {
      served.add(call);
    }
    return exchange;
  }
}
