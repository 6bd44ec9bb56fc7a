package cairn.appliance.smb;

import static cairn.appliance.smb.Smbj.assertRefused;
import static com.hierynomus.msdtyp.AccessMask.DELETE;
import static com.hierynomus.msdtyp.AccessMask.FILE_READ_DATA;
import static com.hierynomus.msdtyp.AccessMask.GENERIC_ALL;
import static com.hierynomus.msdtyp.AccessMask.GENERIC_READ;
import static com.hierynomus.msdtyp.AccessMask.MAXIMUM_ALLOWED;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_CREATE;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_OPEN;
import static com.hierynomus.mssmb2.SMB2CreateDisposition.FILE_SUPERSEDE;
import static org.assertj.core.api.Assertions.assertThat;

import com.hierynomus.msdtyp.ACL;
import com.hierynomus.msdtyp.SID;
import com.hierynomus.msdtyp.SecurityDescriptor;
import com.hierynomus.msdtyp.SecurityInformation;
import com.hierynomus.msdtyp.ace.AceFlags;
import com.hierynomus.msdtyp.ace.AceTypes;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.smbj.share.File;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What users other than root may do. */
class PermissionsIT extends OwnShare {
  private static final NtStatus DENIED = NtStatus.STATUS_ACCESS_DENIED;

  private static Login ann;
  private static Login bob;

  @BeforeAll
  static void addUsers() throws Exception {
    ann = Login.add(filer, "ann", 1001);
    bob = Login.add(filer, "bob", 1002);
  }

  @Test
  void theModeBindsAFileAndItsStreams() throws Exception {
    nfs.call("chmod", "/", 01777);
    byte[] bytes = bytes(10);
    try (var anns = new Smbj(ann, share);
        var bobs = new Smbj(bob, share)) {
      anns.put("file", bytes);
      anns.put("file:stream", bytes);
      anns.open("file", FILE_OPEN, GENERIC_ALL).close();
      assertThat(bobs.get("file:stream")).isEqualTo(bytes);
      for (String path : List.of("file", "file:stream", "file:new")) {
        assertRefused(DENIED, () -> bobs.put(path, bytes(1)));
      }
      assertRefused(DENIED, () -> bobs.share().rm("file"));
      try (File own = bobs.open("own", FILE_CREATE, GENERIC_ALL)) {
        assertRefused(DENIED, () -> own.rename("file", true));
        assertRefused(DENIED, () -> own.createHardlink("file", true));
      }
      nfs.call("chmod", "/file", 0600);
      assertRefused(DENIED, () -> bobs.get("file:stream"));
      assertThat(anns.get("file")).isEqualTo(bytes);
      anns.share().rm("file");
    }
    assertThat(nfs.list("/")).containsExactly("own");
  }

  @Test
  void aHardLinkIsGuardedByItsOwnDirectory() throws Exception {
    nfs.call("mkdir", "/open");
    nfs.call("chmod", "/open", 0777);
    nfs.put("/open/file", bytes(1));
    nfs.call("link", "/open/file", "/guarded");
    try (var bobs = new Smbj(bob, share)) {
      assertRefused(DENIED, () -> bobs.share().rm("guarded"));
      bobs.share().rm("open\\file");
    }
    assertThat(nfs.list("/")).containsExactlyInAnyOrder("open", "guarded");
  }

  @Test
  void aLinkOfOnesOwnGivesNoPowerOverOtherLinksOrStreams() throws Exception {
    byte[] bytes = bytes(10);
    nfs.call("mkdir", "/open");
    nfs.call("chmod", "/open", 0777);
    smb.put("guarded:stream", bytes);
    nfs.call("link", "/guarded", "/open/link");
    try (var bobs = new Smbj(bob, share)) {
      assertRefused(DENIED, () -> bobs.open("open\\link:stream", FILE_OPEN, DELETE));
      try (File link = bobs.open("open\\link", FILE_OPEN, DELETE)) {
        nfs.call("unlink", "/open/link");
        assertRefused(NtStatus.STATUS_FILE_DELETED, link::deleteOnClose);
        assertRefused(NtStatus.STATUS_FILE_DELETED, () -> link.rename("open\\mine"));
      }
      try (File moved = bobs.open("open\\file", FILE_CREATE, DELETE)) {
        nfs.call("rename", "/open/file", "/kept");
        assertRefused(DENIED, moved::deleteOnClose);
      }
    }
    assertThat(nfs.list("/")).containsExactlyInAnyOrder("open", "guarded", "kept");
    assertThat(smb.get("guarded:stream")).isEqualTo(bytes);
  }

  @Test
  void aRefusedOverwriteLeavesTheFileAndItsStreams() throws Exception {
    byte[] bytes = bytes(10);
    List<String> parts = List.of("file", "file:first", "file:second");
    parts.forEach(part -> smb.put(part, bytes));
    try (File _ = smb.open("file:second", FILE_OPEN, GENERIC_READ)) {
      assertRefused(NtStatus.STATUS_SHARING_VIOLATION, () -> smb.put("file", bytes(1)));
    }
    for (String part : parts) {
      assertThat(smb.get(part)).isEqualTo(bytes);
    }
  }

  @Test
  void anExtendedAttributeIsReplacedWhole() throws Exception {
    smb.put("file", bytes(1));
    String shown =
        admin
            .smbclient(share, "setea file tag longer; setea file TAG new; geteas file")
            .succeeded();
    assertThat(shown)
        .containsOnlyOnce("TAG (0)")
        .contains("6E 65 77  ")
        .doesNotContain("tag", "longer", "::");
  }

  @Test
  void anAclIsInheritedRestoredAndCloned() throws Exception {
    Set<AceFlags> inherit = Set.of(AceFlags.OBJECT_INHERIT_ACE);
    var list =
        new ACL(
            ACL.ACL_REVISION,
            List.of(
                AceTypes.accessDeniedAce(
                    inherit, Set.of(FILE_READ_DATA), SID.fromString("S-1-22-1-1002")),
                AceTypes.accessAllowedAce(inherit, Set.of(GENERIC_ALL), SID.EVERYONE)));
    var control = EnumSet.of(SecurityDescriptor.Control.DP, SecurityDescriptor.Control.SR);
    smb.share().mkdir("d");
    smb.share()
        .setSecurityInfo(
            "d",
            Set.of(SecurityInformation.DACL_SECURITY_INFORMATION),
            new SecurityDescriptor(control, null, null, null, list));
    byte[] bytes = bytes(10);
    nfs.put("/d/file", bytes);
    String path = "/vol/vol0/" + share;
    filer.cmd("clone start %s/d/file %s/clone".formatted(path, path));
    filer.cmd("snap create vol0 acl");
    smb.share().rmdir("d", true);
    filer.cmd("snap restore -t file -s acl %s/d/file -f".formatted(path));
    try (var anns = new Smbj(ann, share);
        var bobs = new Smbj(bob, share)) {
      for (String file : List.of("d\\file", "clone", ".snapshot\\acl\\d\\file")) {
        assertThat(anns.get(file)).isEqualTo(bytes);
        assertRefused(DENIED, () -> bobs.get(file));
      }
      assertRefused(DENIED, () -> bobs.list("d"));
    }
  }

  @Test
  void aReadOnlyShareRefusesEveryChange() throws Exception {
    byte[] bytes = bytes(10);
    smb.put("file", bytes);
    filer.cmd("cifs shares -add frozen /vol/vol0/%s -readonly".formatted(share));
    try (var frozen = new Smbj(admin, "frozen");
        File file = frozen.open("file", FILE_OPEN, MAXIMUM_ALLOWED)) {
      for (String path : List.of("file", "new", "file:stream")) {
        assertRefused(DENIED, () -> frozen.open(path, FILE_SUPERSEDE, GENERIC_READ));
      }
      assertRefused(DENIED, () -> file.write(bytes, 1));
      assertRefused(DENIED, () -> file.setLength(0));
      assertRefused(DENIED, () -> file.rename("new"));
      assertRefused(DENIED, () -> file.createHardlink("new"));
      assertRefused(DENIED, file::deleteOnClose);
      assertRefused(DENIED, () -> frozen.share().mkdir("new"));
    }
    assertThat(nfs.list("/")).containsExactly("file");
    assertThat(nfs.get("/file")).isEqualTo(bytes);
  }
}
