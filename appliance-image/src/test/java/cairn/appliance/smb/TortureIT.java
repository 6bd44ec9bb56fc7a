package cairn.appliance.smb;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import com.hierynomus.msdtyp.AccessMask;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Samba's smbtorture. A test may fail only if the manual says that it does, and why. */
class TortureIT extends SharingFiler {
  private static final List<String> QUICK =
      List.of(
          "connect",
          "compound",
          "read.eof",
          "sharemode",
          "delete-on-close-perms",
          "lease.upgrade",
          "lease.break",
          "oplock.batch1",
          "lock.async",
          "lock.cancel",
          "notify.tdis",
          "notify.logoff",
          "notify.session-reconnect",
          "durable-open.reopen2",
          "session.reauth1",
          "session.signing-aes-128-gmac",
          "session.encryption-aes-128-gcm");
  private static final List<String> ALL =
      List.of(
          "acls",
          "compound",
          "connect",
          "create",
          "credits",
          "delete-on-close-perms",
          "dir",
          "durable-open",
          "getinfo",
          "lease",
          "lock",
          "notify",
          "oplock",
          "read",
          "rename",
          "rw",
          "setinfo",
          "sharemode",
          "streams");
  private static final int SAMBA_PASSES = 233;
  private static final Pattern VERDICT =
      Pattern.compile("(?m)^(success|failure|error|skip): (.+?)(?: \\[)?$");

  private static Login user;
  private static int shares;

  @TempDir Path folder;

  @BeforeAll
  static void addUser() throws Exception {
    user = Login.add(filer, "tester", 1001);
  }

  @Test
  void aQuickChoicePasses() throws Exception {
    String share = newShare();
    for (String name : QUICK) {
      assertThat(run(share, name))
          .as(name)
          .isNotEmpty()
          .allSatisfy((test, verdict) -> assertThat(verdict).as(test).isEqualTo("success"));
    }
  }

  @Test
  @Tag("long")
  void allSuitesPassButForWhatTheManualLists() throws Exception {
    Map<String, String> verdicts = new TreeMap<>();
    for (String suite : ALL) {
      Map<String, String> some = run(newShare(), suite);
      assertThat(some).as(suite).isNotEmpty();
      verdicts.putAll(some);
    }
    Files.write(
        Filer.DISTRIBUTION.resolveSibling("smbtorture.tsv"),
        verdicts.entrySet().stream().map(each -> each.getKey() + "\t" + each.getValue()).toList());
    String manual = Files.readString(Filer.DISTRIBUTION.resolve("docs/smb.md"));
    assertThat(verdicts.keySet())
        .filteredOn(
            test ->
                !List.of("success", "skip").contains(verdicts.get(test))
                    && !manual.contains("`" + test + "`"))
        .as("failures that docs/smb.md does not list")
        .isEmpty();
    assertThat(verdicts.values())
        .filteredOn("success"::equals)
        .hasSizeGreaterThanOrEqualTo(SAMBA_PASSES);
  }

  /** The verdicts, by names such as {@code lock.async}. */
  private Map<String, String> run(String share, String name) throws Exception {
    Outcome outcome =
        Outcome.of(
            user.samba(
                    "smbtorture",
                    user.port(),
                    "//127.0.0.1/" + share,
                    "--seed=1",
                    "--option=torture:use_iptables=no",
                    "smb2." + name)
                .directory(folder.toFile()));
    Map<String, String> verdicts = new TreeMap<>();
    VERDICT
        .matcher(outcome.out())
        .results()
        .forEach(line -> verdicts.put(name.split("\\.")[0] + "." + line.group(2), line.group(1)));
    Files.writeString(
        Filer.DISTRIBUTION.resolveSibling("smbtorture-" + name + ".log"),
        outcome.out() + outcome.err());
    return verdicts;
  }

  /** An empty directory that the user owns, so that no suite meets what another has left. */
  private static String newShare() throws Exception {
    String name = "torture" + ++shares;
    try (var root = new Smbj(admin, "vol0");
        var owner = new Smbj(user, "vol0")) {
      root.allowOnly("", "S-1-1-0", AccessMask.GENERIC_ALL);
      owner.share().mkdir(name);
    }
    filer.cmd("cifs shares -add %1$s /vol/vol0/%1$s".formatted(name));
    return name;
  }
}
