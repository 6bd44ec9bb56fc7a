package cairn.smb.transport;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CreditsTest {
  private final Credits credits = new Credits();

  @Test
  void anIdServesOnceAndOnlyIfGranted() {
    assertThat(credits.spend(1, 1)).isFalse();
    assertThat(credits.spend(0, 1)).isTrue();
    assertThat(credits.grant(10)).isEqualTo(10);
    assertThat(credits.spend(5, 2)).isTrue();
    for (long id : new long[] {0, 5, 6, 11, -1, Long.MAX_VALUE, Long.MIN_VALUE}) {
      assertThat(credits.spend(id, 1)).as("id %d", id).isFalse();
    }
    assertThat(credits.spend(8, 4)).isFalse();
    assertThat(credits.spend(1, 4)).isTrue();
  }

  @Test
  void aSkippedIdHoldsTheWindowUntilItIsUsed() {
    assertThat(credits.grant(65_535)).isEqualTo(Credits.WINDOW - 1);
    assertThat(credits.spend(1, Credits.WINDOW - 1)).isTrue();
    assertThat(credits.grant(1)).isZero();
    assertThat(credits.spend(0, 1)).isTrue();
    assertThat(credits.grant(65_535)).isEqualTo(Credits.WINDOW);
    assertThat(credits.spend(Credits.WINDOW, Credits.WINDOW)).isTrue();
  }
}
