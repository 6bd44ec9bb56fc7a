package cairn.appliance;

import static cairn.appliance.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The filer prompt, on a real terminal that tmux provides. */
class PromptIT {
  @TempDir Path folder;

  @AfterEach
  void closeTerminal() throws Exception {
    tmux("kill-server");
  }

  @Test
  void completesRemembersAsksCancelsAndHalts() throws Exception {
    var filer = new Filer(folder);
    String offset = Integer.toString(filer.port(0));
    List<String> start = new ArrayList<>(List.of("new-session", "-d", "-x", "150", "-y", "100"));
    start.addAll(List.of("sh", "-c", "trap : INT; \"$@\"; echo \"status $?\"; read -r _", "sh"));
    start.addAll(filer.launcher("run", "--name", "attic", "--port-offset", offset).command());
    tmux(start.toArray(String[]::new)).succeeded();
    expect("cairn ready: node attic", "\nattic>");

    type("vol cre", "Tab", "scratch a", "Tab", "1g", "Enter");
    expect("attic> vol create scratch aggr0 1g\nattic>");

    type("vol destroy scr", "Tab", "Enter");
    expect("this destroys volume scratch");
    type("Enter");
    expect("nothing was changed\nattic>");
    assertThat(filer.cmd("vol status")).contains("scratch");

    type("Up", "Enter");
    eventually(() -> assertThat(screen().strip()).endsWith("[y/N]"));
    type("y", "Enter");
    expect("[y/N] y\nattic>");
    assertThat(filer.cmd("vol status")).doesNotContain("scratch");

    type("passwd admin", "Enter");
    expect("New password:");
    type("open-sesame", "Enter");
    expect("Again:");
    type("open-sesame", "Enter");
    expect("Again:\nattic>");
    assertThat(screen()).doesNotContain("sesame");
    assertThat(filer.home().resolve("admin-password")).hasContent("open-sesame");

    type("sysstat", "Enter");
    expect("CPU%");
    type("C-c");
    expect("^Cattic>");

    type("C-d");
    expect("Halt the filer? [y/N]");
    type("y", "Enter");
    expect("status 0");
  }

  private void type(String... keys) throws Exception {
    List<String> arguments = new ArrayList<>(List.of("send-keys"));
    arguments.addAll(List.of(keys));
    tmux(arguments.toArray(String[]::new)).succeeded();
  }

  private void expect(String... texts) throws Exception {
    eventually(() -> assertThat(screen()).contains(texts));
  }

  private String screen() throws Exception {
    return tmux("capture-pane", "-p").succeeded();
  }

  private Outcome tmux(String... arguments) throws Exception {
    var tmux = new ProcessBuilder("tmux", "-f", "/dev/null", "-S", folder + "/tmux");
    tmux.command().addAll(List.of(arguments));
    return Outcome.of(tmux);
  }
}
