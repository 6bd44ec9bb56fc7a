package cairn.appliance.nfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A filer on the standard ports, in a network namespace of its own, found by unchanged clients. */
class PortmapperIT {
  private static final List<String> UNSHARE = List.of("unshare", "--map-root-user", "--net");
  private static final String WITH_SBIN = "PATH=$PATH:/usr/sbin:/sbin; ";

  @Test
  void clientsNeedNoPortOptions(@TempDir Path folder) throws Exception {
    assumeTrue(
        Outcome.of(join(UNSHARE, List.of("true"))).status() == 0,
        "this host allows no network namespace");
    Path original = Files.writeString(folder.resolve("original"), "through the portmapper");
    try (Filer filer = new Filer(folder).launchedBy(PortmapperIT::onStandardPorts).start()) {
      beside(filer, "nfs-cp " + original + " nfs://127.0.0.1/vol/vol0/copy");

      assertThat(beside(filer, "nfs-cat nfs://127.0.0.1/vol/vol0/copy"))
          .isEqualTo("through the portmapper");
      assertThat(beside(filer, "nfs-ls -D nfs://127.0.0.1")).contains("/vol/vol0");
      assertThat(beside(filer, "rpcinfo -p 127.0.0.1"))
          .containsPattern("100003 +3 +tcp +2049")
          .containsPattern("100005 +3 +tcp +2049");
      assertThat(beside(filer, "rpcinfo 127.0.0.1")).contains("127.0.0.1.8.1");
      assertThat(beside(filer, "rpcinfo -T tcp 127.0.0.1 100003")).contains("version 3 ready");
      assertThat(beside(filer, "rpcinfo -T udp 127.0.0.1 100000 2")).contains("version 2 ready");
    }
  }

  private static ProcessBuilder onStandardPorts(ProcessBuilder launcher) {
    List<String> run = new ArrayList<>(launcher.command());
    run.set(run.indexOf("--port-offset") + 1, "0");
    List<String> shell = List.of("sh", "-c", WITH_SBIN + "ip link set lo up && exec \"$@\"", "sh");
    return launcher.command(join(join(UNSHARE, shell), run));
  }

  private static String beside(Filer filer, String command) throws Exception {
    String pid = Long.toString(filer.pid());
    List<String> enter = List.of("nsenter", "-t", pid, "--user", "--net", "--preserve-credentials");
    return Outcome.of(join(enter, List.of("sh", "-c", WITH_SBIN + command))).succeeded();
  }

  private static List<String> join(List<String> first, List<String> second) {
    List<String> words = new ArrayList<>(first);
    words.addAll(second);
    return words;
  }
}
