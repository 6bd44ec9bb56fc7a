package cairn.appliance.smb;

import cairn.appliance.nfs.Mount;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInfo;

/** Tests that each have a new directory, which is shared and mounted over NFS too. */
abstract class OwnShare extends SharingFiler {
  /** The name of the directory in {@code vol0}, and of its share. */
  String share;

  Smbj smb;
  Mount nfs;

  private final SplittableRandom random = new SplittableRandom(1);

  @BeforeEach
  void enter(TestInfo test) throws Exception {
    share = "t" + Integer.toHexString(test.getDisplayName().hashCode());
    try (var volume = new Mount(filer, "/vol/vol0")) {
      volume.call("mkdir", "/" + share);
    }
    filer.cmd("cifs shares -add %s /vol/vol0/%s".formatted(share, share));
    smb = new Smbj(admin, share);
    nfs = new Mount(filer, "/vol/vol0/" + share);
  }

  @AfterEach
  void leave() {
    smb.close();
    nfs.close();
  }

  byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
