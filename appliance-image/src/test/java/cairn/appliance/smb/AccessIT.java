package cairn.appliance.smb;

import static cairn.appliance.smb.Smbj.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.Eventually;
import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.mserref.NtStatus;
import com.rapid7.client.dcerpc.mssrvs.ServerService;
import com.rapid7.client.dcerpc.mssrvs.dto.NetShareInfo1;
import com.rapid7.client.dcerpc.transport.SMBTransportFactories;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who may log in, and to which shares. */
class AccessIT extends SharingFiler {
  private static final byte[] BYTES = {1, 2, 3};

  @Test
  void aWrongPasswordOrNameIsRefusedAndReported() throws Exception {
    Login.add(filer, "ann", 1001);
    for (Login wrong :
        List.of(new Login(filer, "ann", "not-this"), new Login(filer, "not-a-user", "x"))) {
      assertThat(refusal(wrong, "vol0")).contains("LOGON_FAILURE");
      assertRefused(NtStatus.STATUS_LOGON_FAILURE, () -> new Smbj(wrong, "vol0"));
    }
    Eventually.eventually(
        () -> assertThat(filer.cmd("events")).contains("login as ann from 127.0.0.1"));
    assertThat(
            Files.readString(filer.home().resolve("logs/cairn.log"))
                + filer.cmd("useradmin user list"))
        .contains("S-1-22-1-1001")
        .doesNotContain("secret-of", "not-this", "not-a-user");
  }

  @Test
  void ntlmOfVersionOneIsRefused() throws Exception {
    Login old = Login.add(filer, "old", 1005);
    assertThat(refusal(old, "vol0", "--option=client ntlmv2 auth=no")).contains("LOGON_FAILURE");
  }

  @Test
  void anotherUsersPrivateFileIsRefused() throws Exception {
    Login owner = Login.add(filer, "bob", 1002);
    Login other = Login.add(filer, "cat", 1003);
    share("homes", "");
    try (var root = new Smbj(admin, "homes");
        var bob = new Smbj(owner, "homes");
        var cat = new Smbj(other, "homes")) {
      root.allowOnly(
          "",
          "S-1-1-0",
          AccessMask.GENERIC_READ,
          AccessMask.GENERIC_EXECUTE,
          AccessMask.FILE_ADD_FILE);
      bob.put("diary", BYTES);
      assertThat(cat.get("diary")).isEqualTo(BYTES);
      bob.allowOnly("diary", "S-1-22-1-1002", AccessMask.GENERIC_ALL);
      assertRefused(NtStatus.STATUS_ACCESS_DENIED, () -> cat.get("diary"));
      assertRefused(NtStatus.STATUS_ACCESS_DENIED, () -> cat.put("diary", new byte[1]));
      assertRefused(NtStatus.STATUS_ACCESS_DENIED, () -> cat.share().rm("diary"));
      assertThat(other.smbclient("homes", "get diary -").out()).contains("ACCESS_DENIED");
      assertThat(bob.get("diary")).isEqualTo(BYTES);
    }
  }

  @Test
  void guestsAreAdmittedOnlyWhereAShareAsks() throws Exception {
    List<Login> guests = List.of(new Login(filer, "", ""), new Login(filer, "Guest", ""));
    for (Login guest : guests) {
      assertThat(refusal(guest, "IPC$")).contains("LOGON_FAILURE");
    }
    share("lobby", "-guest");
    for (Login guest : guests) {
      guest.smbclient("lobby", "ls").succeeded();
      assertThat(guest.smbclient("lobby", "mkdir mine").out()).contains("ACCESS_DENIED");
      assertThat(refusal(guest, "vol0")).contains("ACCESS_DENIED");
      assertThat(shareList(guest)).contains("Disk|lobby|").doesNotContain("vol0");
    }
    filer.cmd("cifs shares -delete lobby");
  }

  @Test
  void aReadOnlyShareChangesNothing() throws Exception {
    share("archive", "-readonly");
    try (var writer = new Smbj(admin, "vol0");
        var reader = new Smbj(admin, "archive")) {
      writer.put("archive\\kept", BYTES);
      for (String change :
          List.of(
              "put /etc/passwd kept",
              "put /etc/passwd new",
              "put /etc/passwd kept:s",
              "mkdir new",
              "del kept",
              "rename kept new",
              "hardlink kept new",
              "setmode kept +h")) {
        Outcome outcome = admin.smbclient("archive", change);
        assertThat(outcome.out() + outcome.err())
            .as(change)
            .containsAnyOf("ACCESS_DENIED", "WRITE_PROTECTED");
      }
      assertThat(reader.list("")).containsExactly("kept");
      assertThat(reader.get("kept")).isEqualTo(BYTES);
    }
  }

  @Test
  void aShareCanInsistOnEncryption() throws Exception {
    share("vault", "-encrypt");
    admin.smbclient("vault", "ls").succeeded();
    assertThat(refusal(admin, "vault", "-m", "SMB2_10")).contains("ACCESS_DENIED");
  }

  @Test
  void theFilerCanInsistOnSigning() throws Exception {
    filer.cmd("options cifs.signing required");
    try (var relay = new Relay(admin.port(), 1000)) {
      String put = "put " + Filer.DISTRIBUTION.resolve("docs/commands.md") + " unsigned";
      Outcome outcome =
          Outcome.of(admin.samba("smbclient", relay.port(), "//127.0.0.1/vol0", "-c", put));
      assertThat(outcome.out() + outcome.err()).contains("ACCESS_DENIED");
    } finally {
      filer.cmd("options -d cifs.signing");
    }
  }

  @Test
  void aListOfSeveralFragmentsReachesBothClients(@TempDir Path folder) throws Exception {
    String comment = "é".repeat(250);
    List<String> names = IntStream.range(0, 20).mapToObj(i -> "many" + i).toList();
    Path script =
        Files.write(
            folder.resolve("script"),
            names.stream()
                .map(n -> "cifs shares -add " + n + " /vol/vol0 -comment " + comment)
                .toList());
    filer.attempt("-f", script.toString()).succeeded();
    assertThat(shareList(admin))
        .contains("Disk|vol0|", "IPC|IPC$|")
        .contains(names.stream().map(n -> n + "|" + comment).toList());
    try (var client = new Smbj(admin, "vol0")) {
      var service = new ServerService(SMBTransportFactories.SRVSVC.getTransport(client.session()));
      assertThat(service.getShares1())
          .map(NetShareInfo1::getNetName)
          .contains("vol0", "IPC$")
          .containsAll(names);
    }
  }

  @Test
  void anAdministratorCanTakeAccessAway() throws Exception {
    share("brief", "");
    Login user = Login.add(filer, "dan", 1004);
    try (var first = new Smbj(admin, "brief");
        var second = new Smbj(user, "vol0")) {
      filer.cmd("cifs shares -delete BRIEF");
      assertRefused(NtStatus.STATUS_NETWORK_NAME_DELETED, () -> first.list(""));
      assertThat(refusal(admin, "brief")).contains("BAD_NETWORK_NAME");
      filer.cmd("useradmin user delete dan");
      filer.cmd("cifs terminate dan -f");
      assertThatThrownBy(() -> second.list("")).isInstanceOf(RuntimeException.class);
      assertThat(filer.cmd("cifs sessions")).doesNotContain("dan");
      assertThat(refusal(user, "vol0")).contains("LOGON_FAILURE");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "cifs shares -add VOL0 /vol/vol0, already a share",
    "cifs shares -add a/b /vol/vol0, a share's name",
    "cifs shares -add ipc$ /vol/vol0, a share's name",
    "cifs shares -add a /vol/vol0/absent, no such directory",
    "cifs shares -add a /vol/vol0/.snapshot, not a live directory",
    "cifs shares -add a /vol/absent, no such volume",
    "passwd admin, add -p PASSWORD",
    "useradmin user add new, add -p PASSWORD",
    "passwd absent -p x, no user absent"
  })
  void aBadCommandNamesItsCause(String line, String cause) throws Exception {
    assertThat(filer.attempt(line).refused()).contains(cause);
  }

  @Test
  @Tag("long")
  void usersAndSharesOutlastACrashAndSharesEndWithTheirVolume(@TempDir Path folder)
      throws Exception {
    try (Filer other = Filer.boot(folder)) {
      Login before = Login.add(other, "eve", 1001);
      Path script =
          Files.write(
              folder.resolve("script"),
              List.of(
                  "passwd eve -p new-one",
                  "passwd admin -p new-two",
                  "vol create v aggr0 1g",
                  "cifs shares -add data /vol/v",
                  "cifs shares -delete vol0"));
      other.attempt("-f", script.toString()).succeeded();
      other.kill();
      other.start();
      assertThat(Login.admin(other).password()).isEqualTo("new-two");
      assertThat(refusal(before, "data")).contains("LOGON_FAILURE");
      new Login(other, "EVE", "new-one").smbclient("DATA", "ls").succeeded();
      assertThat(shareList(Login.admin(other))).contains("data").doesNotContain("vol0");
      other.cmd("vol offline v");
      assertThat(refusal(Login.admin(other), "data")).contains("BAD_NETWORK_NAME");
      other.cmd("vol destroy v -f");
      assertThat(other.json("cifs shares").getAsJsonArray()).isEmpty();
    }
  }

  private static void share(String name, String flags) throws Exception {
    admin.smbclient("vol0", "mkdir " + name).succeeded();
    filer.cmd("cifs shares -add %1$s /vol/vol0/%1$s %2$s".formatted(name, flags));
  }

  private static String shareList(Login login) throws Exception {
    return Outcome.of(login.samba("smbclient", login.port(), "-g", "-L", "127.0.0.1")).succeeded();
  }

  private static String refusal(Login login, String share, String... options) throws Exception {
    Outcome outcome = login.smbclient(share, "ls", options);
    assertThat(outcome.status()).as("%s", outcome).isOne();
    return outcome.out() + outcome.err();
  }
}
