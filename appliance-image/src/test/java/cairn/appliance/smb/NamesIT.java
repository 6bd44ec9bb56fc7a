package cairn.appliance.smb;

import static cairn.appliance.smb.Smbj.assertRefused;
import static com.hierynomus.msdtyp.AccessMask.DELETE;
import static com.hierynomus.msdtyp.AccessMask.GENERIC_ALL;
import static com.hierynomus.msdtyp.AccessMask.GENERIC_READ;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_CREATE;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_OPEN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.http.Curl;
import cairn.appliance.nfs.Mount;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.mssmb2.SMBApiException;
import com.hierynomus.smbj.share.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Names that NFS and SMB see differently, and paths that try to leave a share. */
class NamesIT extends OwnShare {
  /** Each name, and how SMB spells it. */
  private static final Map<String, String> SPELLINGS =
      Map.of(
          "a",
          "a",
          "A",
          "A",
          "\u00e9",
          "\u00e9",
          "e\u0301",
          "e\u0301",
          "a:b",
          "a\uf022b",
          "why?",
          "why\uf025",
          "end.",
          "end\uf029",
          "back\\slash",
          "back\uf026slash",
          "CON",
          "CON",
          "字".repeat(255),
          "字".repeat(255));

  @Test
  void whatNfsMakesIsListedOpenedRenamedAndDeletedOverSmb() throws Exception {
    SPELLINGS.keySet().forEach(name -> nfs.put("/" + name, name.getBytes(UTF_8)));
    assertThat(smb.list("")).containsExactlyInAnyOrderElementsOf(SPELLINGS.values());
    smb.share().mkdir("moved");
    for (Map.Entry<String, String> name : SPELLINGS.entrySet()) {
      assertThat(smb.get(name.getValue())).asString(UTF_8).isEqualTo(name.getKey());
      rename(name.getValue(), "moved\\" + name.getValue(), false);
      assertThat(nfs.list("/moved")).containsExactly(name.getKey());
      smb.share().rm("moved\\" + name.getValue());
    }
    assertThat(nfs.list("/")).containsExactly("moved");
    assertThat(nfs.list("/moved")).isEmpty();
  }

  @Test
  void whatSmbMakesIsListedOpenedRenamedAndDeletedOverNfs() {
    SPELLINGS.forEach(
        (name, spelling) -> {
          smb.put(spelling, name.getBytes(UTF_8));
          assertThat(nfs.list("/")).containsExactly(name);
          assertThat(nfs.get("/" + name)).asString(UTF_8).isEqualTo(name);
          nfs.call("rename", "/" + name, "/other");
          nfs.call("unlink", "/other");
        });
    assertRefused(NtStatus.STATUS_OBJECT_NAME_INVALID, () -> smb.put("字".repeat(256), bytes(1)));
    assertThat(smb.list("")).isEmpty();
  }

  @Test
  void whatNfsMakesIsListedOpenedRenamedAndDeletedOverHttp() throws Exception {
    Curl http = Curl.admin(filer);
    String top = "/vol/vol0/" + share + "/";
    SPELLINGS.keySet().forEach(name -> nfs.put("/" + name, name.getBytes(UTF_8)));
    String listing = http.send("PROPFIND", top, "-H", "Depth: 1").is(207).body();
    for (String name : SPELLINGS.keySet()) {
      String path = top + Curl.encode(name);
      assertThat(listing).contains(">" + path + "<");
      assertThat(http.get(path)).isEqualTo(name);
      http.send("MOVE", path, "-H", "Destination: " + top + "other").is(201);
      http.send("MOVE", top + "other", "-H", "Destination: " + path).is(201);
      http.send("DELETE", path).is(204);
    }
    assertThat(nfs.list("/")).isEmpty();
  }

  @Test
  void aRenameChangesCaseAndReplacesOnlyWhenAsked() throws Exception {
    byte[] bytes = bytes(10);
    smb.put("File", bytes);
    smb.put("Other", bytes(10));
    rename("FILE", "file", false);
    assertThat(nfs.list("/")).containsExactlyInAnyOrder("file", "Other");
    assertRefused(NtStatus.STATUS_OBJECT_NAME_COLLISION, () -> rename("file", "other", false));
    try (File _ = smb.open("Other", FILE_OPEN, GENERIC_READ)) {
      assertRefused(NtStatus.STATUS_ACCESS_DENIED, () -> rename("file", "other", true));
    }
    rename("file", "other", true);
    assertThat(nfs.list("/")).containsExactly("other");
    assertThat(smb.get("OTHER")).isEqualTo(bytes);
  }

  @Test
  void aHardLinkTakesANameOnlyWhenAsked() throws Exception {
    byte[] bytes = bytes(10);
    smb.put("file", bytes);
    smb.put("taken", bytes(10));
    try (File file = smb.open("file", FILE_OPEN, GENERIC_READ)) {
      file.createHardlink("second");
      assertRefused(NtStatus.STATUS_OBJECT_NAME_COLLISION, () -> file.createHardlink("TAKEN"));
      file.createHardlink("TAKEN", true);
    }
    smb.share().rm("second");
    assertThat(nfs.list("/")).containsExactlyInAnyOrder("file", "TAKEN");
    assertThat(nfs.get("/TAKEN")).isEqualTo(bytes);
  }

  @Test
  void anOpenFollowsItsFileButNotOutOfTheShare() {
    try (File file = smb.open("first", FILE_CREATE, GENERIC_ALL);
        var volume = new Mount(filer, "/vol/vol0")) {
      nfs.call("rename", "/first", "/second");
      nfs.put("/first", bytes(1));
      file.rename("third");
      assertThat(nfs.list("/")).containsExactlyInAnyOrder("first", "third");
      volume.call("rename", "/" + share + "/third", "/outside");
      assertRefused(NtStatus.STATUS_ACCESS_DENIED, () -> file.rename("back"));
      assertRefused(NtStatus.STATUS_ACCESS_DENIED, file::deleteOnClose);
    }
  }

  @Test
  void noPathLeavesTheShare() throws Exception {
    try (var volume = new Mount(filer, "/vol/vol0")) {
      volume.put("/secret", bytes(10));
    }
    nfs.call("symlink", "..", "/up");
    nfs.call("symlink", "/vol/vol0/secret", "/direct");
    smb.put("file", bytes(1));
    for (String path :
        List.of(
            "..\\secret",
            ".\uf029\\secret",
            "up\\secret",
            "direct",
            ".snapshot\\..\\..\\secret",
            "file:..")) {
      assertThatThrownBy(() -> smb.get(path), path).isInstanceOf(SMBApiException.class);
      assertThatThrownBy(() -> rename("file", path, false), path)
          .isInstanceOf(SMBApiException.class);
    }
    assertThat(admin.smbclient(share, "get up/secret /dev/null").out())
        .contains("NT_STATUS_STOPPED_ON_SYMLINK");
    assertThat(smb.share().list("", ".*").stream().map(entry -> entry.getFileId()).distinct())
        .as("the top is its own parent")
        .hasSize(1);
  }

  @Test
  void aLinkInsideTheShareIsFollowedByTheClientAndDeletedAsALink() throws Exception {
    byte[] bytes = bytes(10);
    nfs.call("mkdir", "/d");
    nfs.put("/d/file", bytes);
    nfs.call("symlink", "d", "/link");
    assertThat(smb.get("link\\file")).isEqualTo(bytes);
    admin.smbclient(share, "del link").succeeded();
    assertThat(nfs.list("/")).containsExactly("d");
  }

  @Test
  @Tag("long")
  void longPathsCannotUseUpTheFilersMemory() throws Exception {
    String path = "d";
    smb.share().mkdir(path);
    for (int depth = 0; depth < 100; depth++) {
      path += "\\" + "字".repeat(255);
      smb.share().mkdir(path);
    }
    String deep = path + "\\file";
    smb.put(deep, bytes(1));
    List<File> opens = new ArrayList<>();
    assertRefused(
        NtStatus.STATUS_INSUFFICIENT_RESOURCES,
        () -> {
          while (opens.size() < 1000) {
            opens.add(smb.open(deep, FILE_OPEN, GENERIC_READ));
          }
        });
    smb.put("short", bytes(1));
    opens.forEach(File::close);
    assertThat(smb.get(deep)).hasSize(1);
  }

  private void rename(String from, String to, boolean replace) {
    try (File file = smb.open(from, FILE_OPEN, DELETE)) {
      file.rename(to, replace);
    }
  }
}
