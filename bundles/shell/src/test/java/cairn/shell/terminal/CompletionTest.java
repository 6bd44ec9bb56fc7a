package cairn.shell.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.shell.Command;
import cairn.api.shell.Parameter;
import cairn.shell.Catalog;
import java.util.List;
import org.junit.jupiter.api.Test;

class CompletionTest {
  @Test
  void offersNamesThenValuesAndFlags() {
    var catalog = new Catalog();
    Command add =
        Command.named("aggr add", "Add")
            .takes(
                Parameter.text("NAME", "").completing(() -> List.of("aggr0")),
                Parameter.text("DISK", "").after("-d").repeated().completing(() -> List.of("d6")),
                Parameter.toggle("-w", ""))
            .does(_ -> "");
    catalog.addCommands(() -> List.of(add));
    var completion = new Completion(catalog);

    assertThat(completion.after(List.of(), false)).containsExactly("aggr", "help");
    assertThat(completion.after(List.of("aggr"), false)).containsExactly("add");
    assertThat(completion.after(List.of("aggr", "add", "-w"), false)).containsExactly("aggr0");
    assertThat(completion.after(List.of("aggr", "add", "aggr0"), false)).isEmpty();
    assertThat(completion.after(List.of("aggr", "add", "a", "-d", "d5"), false))
        .containsExactly("d6");
    assertThat(completion.after(List.of("aggr", "add"), true))
        .containsExactly("--json", "-d", "-w");
  }
}
