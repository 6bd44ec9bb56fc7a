package cairn.appliance.smb;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.appliance.Filer;
import cairn.appliance.Outcome;
import com.hierynomus.mssmb2.SMB2Dialect;
import com.hierynomus.smbj.SmbConfig;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real clients copy files both ways, in each dialect and with each protection. */
class TransfersIT extends SharingFiler {
  /** Licences and manuals in a few directories, and a jar of several megabytes. */
  private static final List<String> TREE = List.of("bin", "docs", "etc", "lib", "licenses");

  private static final String SIGNING = "--option=client smb3 signing algorithms=";
  private static final String CIPHER = "--option=client smb3 encryption algorithms=";

  @TempDir Path local;

  @ParameterizedTest
  @ValueSource(strings = {"sign", "encrypt"})
  void smbclientCopiesATree(String protection) throws Exception {
    String option = "--client-protection=" + protection;
    String enter = "cd %s; prompt; recurse; lcd ".formatted(protection);
    String put =
        TREE.stream()
            .map(
                top ->
                    "; mkdir %1$s; cd %1$s; lcd %2$s/%1$s; mput *; cd .."
                        .formatted(top, Filer.DISTRIBUTION))
            .collect(Collectors.joining());
    admin.smbclient("vol0", "mkdir " + protection + "; " + enter + local + put, option).succeeded();
    admin.smbclient("vol0", enter + local + "; mget *", option).succeeded();
    for (Path file : tree()) {
      assertThat(Files.mismatch(local.resolve(file), Filer.DISTRIBUTION.resolve(file)))
          .as("%s", file)
          .isEqualTo(-1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "SMB_2_1, signed",
    "SMB_3_1_1, signed",
    "SMB_3_0_2, encrypted",
    "SMB_3_1_1, encrypted"
  })
  void smbjCopiesATree(SMB2Dialect dialect, String protection) throws Exception {
    var config =
        SmbConfig.builder()
            .withDialects(dialect)
            .withSigningRequired(true)
            .withEncryptData(protection.equals("encrypted"));
    Path top = Path.of(dialect + protection);
    filer.cmd("qtree create /vol/vol0/" + top);
    filer.cmd(
        "cifs shares -add %s /vol/vol0/%s%s"
            .formatted(top, top, protection.equals("encrypted") ? " -encrypt" : ""));
    try (var client = new Smbj(admin, top.toString(), config)) {
      TREE.forEach(client.share()::mkdir);
      for (Path file : tree()) {
        client.put(
            file.toString().replace('/', '\\'),
            Files.readAllBytes(Filer.DISTRIBUTION.resolve(file)));
      }
      List<Path> listed =
          TREE.stream()
              .flatMap(d -> client.list(d).stream().map(name -> Path.of(d, name)))
              .toList();
      assertThat(listed).containsExactlyInAnyOrderElementsOf(tree());
      for (Path file : listed) {
        assertThat(client.get(file.toString().replace('/', '\\')))
            .isEqualTo(Files.readAllBytes(Filer.DISTRIBUTION.resolve(file)));
      }
      assertThat(filer.cmd("cifs sessions"))
          .containsPattern("admin +127.0.0.1 .* " + protection + " .*" + top);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "SMB2_02, sign, --option=client min protocol=NT1",
    "SMB2_10, sign, --option=client min protocol=NT1",
    "SMB3_00, sign, -d0",
    "SMB3_02, encrypt, -d0",
    "SMB3_11, off, -d0",
    "SMB3_11, sign, " + SIGNING + "HMAC-SHA256",
    "SMB3_11, sign, " + SIGNING + "AES-128-CMAC",
    "SMB3_11, sign, " + SIGNING + "AES-128-GMAC",
    "SMB3_11, encrypt, " + CIPHER + "AES-128-CCM",
    "SMB3_11, encrypt, " + CIPHER + "AES-256-CCM",
    "SMB3_11, encrypt, " + CIPHER + "AES-128-GCM",
    "SMB3_11, encrypt, " + CIPHER + "AES-256-GCM"
  })
  void aLargeFileComesBack(String dialect, String protection, String option) throws Exception {
    byte[] bytes = new byte[(2 << 20) + 77];
    new Random((dialect + option).hashCode()).nextBytes(bytes);
    Files.write(local.resolve("large"), bytes);
    admin
        .smbclient(
            "vol0",
            "lcd " + local + "; put large; get large back",
            "-m",
            dialect,
            "--client-protection=" + protection,
            option)
        .succeeded();
    assertThat(local.resolve("back")).hasBinaryContent(bytes);
  }

  @Test
  void bothFetchAPreviousVersion() throws Exception {
    try (var client = new Smbj(admin, "vol0")) {
      client.put("report", "first".getBytes(StandardCharsets.UTF_8));
      filer.cmd("snap create vol0 before");
      client.put("report", "second".getBytes(StandardCharsets.UTF_8));
      Matcher version =
          Pattern.compile("@GMT-[-.0-9]+")
              .matcher(admin.smbclient("vol0", "allinfo report").succeeded());
      assertThat(version.find()).isTrue();
      String path = version.group() + "\\report";
      admin.smbclient("vol0", "lcd " + local + "; get " + path + " old").succeeded();
      assertThat(local.resolve("old")).hasContent("first");
      assertThat(client.get(path)).asString().isEqualTo("first");
      assertThat(client.get("report")).asString().isEqualTo("second");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "SMB2_10, sign",
    "SMB3_02, sign",
    "SMB3_11, sign",
    "SMB3_02, encrypt",
    "SMB3_11, encrypt"
  })
  void aWriteThatWasAlteredOnItsWayIsRefused(String dialect, String protection) throws Exception {
    String name = "altered-" + dialect + protection;
    String text = "in the clear ".repeat(1000);
    Files.writeString(local.resolve(name), text);
    try (var relay = new Relay(admin.port(), text.length());
        var client = new Smbj(admin, "vol0")) {
      Outcome put =
          Outcome.of(
              admin.samba(
                  "smbclient",
                  relay.port(),
                  "//127.0.0.1/vol0",
                  "-m",
                  dialect,
                  "--client-protection=" + protection,
                  "-c",
                  "lcd " + local + "; put " + name));
      boolean signed = protection.equals("sign");
      assertThat(put.out() + put.err())
          .contains(signed ? "NT_STATUS_ACCESS_DENIED" : "NT_STATUS_CONNECTION_");
      assertThat(relay.seen().contains("in the clear")).isEqualTo(signed);
      assertThat(client.get(name)).isEmpty();
    }
  }

  private static List<Path> tree() throws IOException {
    try (Stream<Path> all = Files.walk(Filer.DISTRIBUTION)) {
      return all.filter(Files::isRegularFile)
          .map(Filer.DISTRIBUTION::relativize)
          .filter(file -> TREE.contains(file.getName(0).toString()))
          .toList();
    }
  }
}
