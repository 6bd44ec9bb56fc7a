package cairn.appliance.iscsi;

import static cairn.appliance.iscsi.Disk.CONFLICT;
import static cairn.appliance.iscsi.Disk.GOOD;
import static cairn.appliance.iscsi.Disk.MIB;
import static cairn.appliance.iscsi.Disk.NOTHING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.appliance.nfs.Mount;
import com.hierynomus.msdtyp.ACL;
import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.msdtyp.SID;
import com.hierynomus.msdtyp.SecurityDescriptor;
import com.hierynomus.msdtyp.SecurityDescriptor.Control;
import com.hierynomus.msdtyp.SecurityInformation;
import com.hierynomus.msdtyp.ace.AceFlags;
import com.hierynomus.msdtyp.ace.AceTypes;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.smbj.SMBClient;
import com.hierynomus.smbj.auth.AuthenticationContext;
import com.hierynomus.smbj.share.DiskShare;
import com.hierynomus.smbj.share.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What keeps file clients, strangers and an administrator's slips from harming a host. */
@Tag("long")
class GuardsIT extends OneTarget {
  @Test
  void anSmbReaderThatSharesNothingDoesNotStopTheHost() throws Exception {
    provide("1g", "-s 1m", "cifs shares -add OWN /vol/OWN");
    Disk disk = attach(host);
    byte[] contents = bytes(MIB);

    try (var client = new SMBClient()) {
      DiskShare share = share(client);
      try (File reader =
          share.openFile(
              "lun",
              Set.of(AccessMask.GENERIC_READ),
              null,
              Set.of(),
              SMB2CreateDisposition.FILE_OPEN,
              null)) {
        disk.fill(contents);
        disk.verify(contents);
        byte[] read = new byte[512];
        assertThat(reader.read(read, 0)).isEqualTo(512);
        assertThat(contents).startsWith(read);
      }
      // STATUS_MEDIA_WRITE_PROTECTED, for which smbj has no name.
      assertThatThrownBy(() -> share.rm("lun")).hasMessageContaining("0xc00000a2");
    }
  }

  @Test
  void aLunInheritsNoAcl() throws Exception {
    provide("1g", "-s 1m", "cifs shares -add OWN /vol/OWN");
    SID reader = SID.fromString("S-1-22-1-4242");
    var ace =
        AceTypes.accessAllowedAce(
            Set.of(AceFlags.OBJECT_INHERIT_ACE), Set.of(AccessMask.FILE_READ_DATA), reader);
    var inheritable =
        new SecurityDescriptor(
            Set.of(Control.DP, Control.SR), null, null, null, new ACL((byte) 2, List.of(ace)));
    var dacl = Set.of(SecurityInformation.DACL_SECURITY_INFORMATION);

    try (var client = new SMBClient()) {
      DiskShare share = share(client);
      share.setSecurityInfo("", dacl, inheritable);
      cmd("lun create -s 1m /vol/OWN/new", "lun clone /vol/OWN/new /vol/OWN/copy");

      assertThat(List.of("new", "copy"))
          .flatMap(name -> share.getSecurityInfo(name, dacl).getDacl().getAces())
          .isNotEmpty()
          .noneMatch(each -> each.getSid().equals(reader));
    }
  }

  @Test
  void strangersHoldNeitherMemoryNorPlaces() throws Exception {
    provide("1g", "-s 1m");
    Disk disk = attach(host);
    Initiator first = logIn(host + "-stranger", "InitialR2T=No");
    Pdu inquiry = first.command("12 00 00 00ff", 0x20, 512, NOTHING);
    first.link.send(inquiry);
    first.link.send(Initiator.dataOut(inquiry, -1, 0, 0, bytes(512), Pdu.FINAL));
    assertThat(first.finish(inquiry, NOTHING).outcome()).isEqualTo("b/0c/0c");

    for (int number = 0; number < 64; number++) {
      logIn(host + number);
    }

    first.link.assertClosed();
    assertThat(disk.write(0, bytes(512))).isEqualTo(GOOD);
  }

  @Test
  void aNewSecretEndsTheSessionsThatDidNotProveIt() throws Exception {
    provide("1g", "-s 1m");
    Initiator unproven = logIn(host);
    Initiator other = logIn(otherHost);

    cmd("iscsi security add " + host + " -n a -p secret-of-the-host -m f -o secret-of-the-filer");

    unproven.link.assertClosed();
    assertThat(refused("iscsi security add " + otherHost + " -n b -p secret-of-the-filer"))
        .contains("must differ");
    assertThat(other.testReady()).isEqualTo(GOOD);
    cmd("iscsi session end " + otherHost);
    other.link.assertClosed();
  }

  @Test
  void anIdleHostLosesItsReserveWithItsIgroup() throws Exception {
    provide("1g", "-s 1m");
    Disk other = attach(otherHost);
    assertThat(attach(host).run("16")).isEqualTo(GOOD);
    assertThat(other.write(0, bytes(512))).isEqualTo(CONFLICT);

    cmd("igroup remove OWN " + host);

    assertThat(other.write(0, bytes(512))).isEqualTo(GOOD);
  }

  @Test
  void aLunIsDestroyedWholeAndRestoredAsALun() throws Exception {
    provide("1g", "-s 1m", "exportfs -p rw=127.0.0.1,root=127.0.0.1 /vol/OWN");
    byte[] contents = bytes(MIB);
    attach(host).fill(contents);
    cmd("snap create OWN s", "lun unmap /vol/OWN/lun OWN");
    try (var mount = new Mount(filer, "/vol/" + own)) {
      mount.call("link", "/lun", "/again");
      assertThat(refused("lun destroy /vol/OWN/lun -f")).contains("has other names");
      mount.call("unlink", "/again");
    }

    cmd(
        "lun destroy /vol/OWN/lun -f",
        "snap restore -t file -s s /vol/OWN/lun -f",
        "lun map /vol/OWN/lun OWN 0");

    attach(host).verify(contents);
  }

  @Test
  void aMappedLunThatATransferRemovedDoesNotBlockARestore() throws Exception {
    mapMirroredLun();
    cmd("snap create OWN with");
    assertThat(refused("snap restore -s with OWN -f")).contains("has mapped LUNs");

    cmd(
        "lun destroy /vol/OWN/q/lun -f",
        "snapmirror update /vol/OWN/copy -w",
        "snapmirror delete /vol/OWN/copy -f",
        "snap restore -s with OWN -f");

    assertThat(cmd("lun show OWN")).contains("/copy/lun");
  }

  @Test
  void aMirrorDoesNotTakeAMappedLunBackInTime() throws Exception {
    mapMirroredLun();
    cmd("snapmirror break /vol/OWN/copy", "snap create OWN s");

    assertThat(refused("snapmirror resync /vol/OWN/copy -f -w")).contains("has mapped LUNs");
    assertThat(refused("snapmirror rollback /vol/OWN/copy s -f")).contains("has mapped LUNs");

    cmd(
        "snapmirror rollback /vol/OWN/q s -f",
        "lun unmap /vol/OWN/copy/lun OWN",
        "snapmirror resync /vol/OWN/copy -f -w");
  }

  private void mapMirroredLun() throws Exception {
    provide("1g", "-s 1m");
    cmd(
        "lun unmap /vol/OWN/lun OWN",
        "qtree create /vol/OWN/q",
        "lun create -s 1m /vol/OWN/q/lun",
        "snapmirror initialize -S /vol/OWN/q /vol/OWN/copy -w",
        "lun map /vol/OWN/copy/lun OWN 0");
  }

  @Test
  void noIdIsGivenWhileAnAggregateIsAway(@TempDir Path folder) throws Exception {
    cmd("disk create OWN 64m", "aggr create OWN -t raid0 -d OWN");
    provideOn("OWN", "1g", "-s 1m", "lun create -s 1m /vol/vol0/OWN");
    Path disk = filer.home().resolve("disks").resolve(own);
    filer.halt();
    Files.move(disk, folder.resolve("away"));
    filer.start();

    assertThat(refused("lun map /vol/vol0/OWN OWN 0")).contains("does not serve");
    assertThat(refused("igroup create OWN-a " + host)).contains("does not serve");

    filer.halt();
    Files.move(folder.resolve("away"), disk);
    filer.start();
    assertThat(refused("lun map /vol/vol0/OWN OWN 0")).contains("would see both");
  }

  private DiskShare share(SMBClient client) throws Exception {
    String password = Files.readString(filer.home().resolve("admin-password")).strip();
    var admin = new AuthenticationContext("admin", password.toCharArray(), "");
    return (DiskShare)
        client.connect("127.0.0.1", filer.port(445)).authenticate(admin).connectShare(own);
  }
}
