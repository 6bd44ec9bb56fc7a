package cairn.api.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class CommandTest {
  private record Row(String name) {}

  @Test
  void aCommandOnlyReadsUnlessItSaysOtherwise() {
    Command command = Command.named("vol status", "Show volumes").lists(Row.class, _ -> List.of());

    assertThat(command.effect()).isEqualTo(new Effect.Reads());
    assertThat(command.example()).isEqualTo("vol status");
    assertThat(command.resultType()).isEqualTo(new Command.ListOf(Row.class));
  }

  @Test
  void changingAParameterLeavesTheOriginalAlone() {
    Parameter<String> disk = Parameter.text("DISK", "A disk");
    Parameter<String> disks = disk.after("-d").repeated().optional();

    assertThat(List.of(disk.flag(), disk.required(), disk.repeats()))
        .isEqualTo(List.of("", true, false));
    assertThat(List.of(disks.flag(), disks.required(), disks.repeats()))
        .isEqualTo(List.of("-d", false, true));
  }
}
