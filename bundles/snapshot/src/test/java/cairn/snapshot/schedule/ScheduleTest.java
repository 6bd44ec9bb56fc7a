package cairn.snapshot.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.snapshot.RetentionPolicy.Period;
import java.time.LocalDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleTest {
  private static final LocalDateTime SUNDAY = LocalDateTime.parse("2030-01-06T00:00");

  @Test
  void itIsShownAsItIsWritten() {
    assertThat(Schedule.parse("2 2 6")).isEqualTo(Schedule.DEFAULT);
    assertThat(Schedule.parse("0 07 6@20,08,8,0")).hasToString("0 7 6@0,8,20");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "2 2",
        "2 2 6@",
        "2 2 6@24",
        "2 -2 6",
        "2 2 6@8,",
        "1 1 4095",
        "9999999999 0 0"
      })
  void aBadOneIsRefused(String text) {
    assertThatThrownBy(() -> Schedule.parse(text))
        .isExactlyInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void midnightGoesToTheRarestPeriodThatKeepsAny() {
    LocalDateTime before = SUNDAY.minusHours(1);
    assertThat(Schedule.parse("1 1 1").due(before, SUNDAY, (_, _) -> false))
        .contains(Period.WEEKLY);
    assertThat(Schedule.parse("0 1 1").due(before, SUNDAY, (_, _) -> false))
        .contains(Period.NIGHTLY);
    assertThat(Schedule.parse("0 0 1").due(before, SUNDAY, (_, _) -> false))
        .contains(Period.HOURLY);
    assertThat(Schedule.parse("0 0 1@8").due(before, SUNDAY, (_, _) -> false)).isEmpty();
    assertThat(Schedule.parse("1 1 1").due(SUNDAY, SUNDAY, (_, _) -> false)).isEmpty();
  }

  @Test
  void theNextSlotIsAtMostAWeekAway() {
    assertThat(Schedule.parse("1 0 0").next(SUNDAY)).contains(SUNDAY.plusWeeks(1));
    assertThat(Schedule.parse("1 1 1@8,12").next(SUNDAY)).contains(SUNDAY.plusHours(8));
    assertThat(Schedule.parse("0 0 0").next(SUNDAY)).isEmpty();
  }
}
