package cairn.appliance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The distribution's launcher: how a filer starts and stops, and what it refuses. */
class LauncherIT {
  private static final String LAUNCHER = Filer.DISTRIBUTION + "/bin/cairn";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          frob | unknown command 'frob'
          run --frob | unknown flag '--frob'
          run extra | unexpected argument 'extra'
          run --home | --home needs a value
          run --port-offset 64000 | must be a number from 0 to
          run --listen 1.2.3 | is not an IP address
          run --name a/b | --name 'a/b' must be
          check | there are no disks in
          check --fix | unknown flag '--fix'
          cmd | give either a command or -f FILE
          cmd -x | unknown flag '-x'
          cmd -f missing | missing (No such file or directory)
          cmd version | no filer answers in cairn-home
          """)
  void aMistakeGetsOneLineAndMakesNothing(String arguments, String expected) throws Exception {
    var launcher = new ProcessBuilder(LAUNCHER).directory(folder.toFile());
    launcher.command().addAll(List.of(arguments.split(" ")));

    assertThat(Outcome.of(launcher).refused()).startsWith("cairn: ").contains(expected);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aMissingJdkGetsOneLine() throws Exception {
    Path tools = Files.createDirectory(folder.resolve("tools"));
    for (String tool : List.of("bash", "dirname", "readlink")) {
      Files.copy(Path.of("/bin", tool), tools.resolve(tool));
    }
    ProcessBuilder run = new Filer(folder).launcher("run");
    List.of("PATH", "JAVA_HOME", "CAIRN_JVM_FOLDER")
        .forEach(variable -> run.environment().put(variable, tools.toString()));

    assertThat(Outcome.of(run).refused()).contains("no JDK 25", "install");
    assertThat(folder.resolve("home")).doesNotExist();
  }

  @Test
  void aBadJavaOptionGetsOneLine() throws Exception {
    ProcessBuilder run = new Filer(folder).launcher("run");
    run.environment().put("CAIRN_JAVA_OPTIONS", "-Xfrob");

    assertThat(Outcome.of(run).refused()).contains("CAIRN_JAVA_OPTIONS", "-Xfrob");
  }

  @Test
  void aTakenPortIsNoticedBeforeTheHomeIsMade() throws Exception {
    var filer = new Filer(folder);
    try (var _ = new ServerSocket(filer.port(2049), 1, InetAddress.getLoopbackAddress())) {
      assertThat(filer.refusedBoot()).contains("port " + filer.port(2049), "already in use");
    }
    assertThat(filer.home()).doesNotExist();
  }

  @Test
  void aHomeInUseIsRefusedAndItsFilerServesOn() throws Exception {
    try (Filer filer = Filer.boot(folder)) {
      assertThat(filer.refusedBoot()).contains("the home " + filer.home() + " is in use");
      assertThat(filer.check().refused()).contains("is in use");

      filer.cmd("halt");
      filer.awaitCleanExit();
      assertThat(filer.output()).startsWith("cairn ready").doesNotContain("WARNING");
    }
  }

  @Test
  void anOrdinaryUserBootsACopyInADeepFolderWithAnAwkwardName() throws Exception {
    assumeTrue(System.getProperty("user.name").equals("root"), "the other tests show it already");
    Path place = Files.createDirectory(folder.resolve("é 100% (a+b) #" + "deep".repeat(30)));
    Path copy = place.resolve("cairn");
    Outcome.of(List.of("cp", "-r", Filer.DISTRIBUTION.toString(), copy.toString())).succeeded();
    Outcome.of(List.of("chown", "65534", folder.toString(), place.toString())).succeeded();

    try (var filer = new Filer(place)) {
      filer.launchedBy(
          launcher -> {
            launcher.command().set(0, copy + "/bin/cairn");
            launcher
                .command()
                .addAll(0, List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
            return launcher.directory(folder.toFile());
          });
      assertThat(filer.start().cmd("version")).contains("Cairn");
      for (String name : List.of(".", "run/shell", "run/shell/socket", "admin-password")) {
        assertThat(
                PosixFilePermissions.toString(
                    Files.getPosixFilePermissions(filer.home().resolve(name))))
            .as(name)
            .endsWith("------");
      }
      filer.halt();
      assertThat(filer.home().resolve("logs/cairn.log")).content().contains("node.halted");
    }
  }
}
