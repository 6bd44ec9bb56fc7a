package cairn.appliance.smb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hierynomus.msdtyp.ACL;
import com.hierynomus.msdtyp.AccessMask;
import com.hierynomus.msdtyp.SID;
import com.hierynomus.msdtyp.SecurityDescriptor;
import com.hierynomus.msdtyp.SecurityDescriptor.Control;
import com.hierynomus.msdtyp.SecurityInformation;
import com.hierynomus.msdtyp.ace.AceTypes;
import com.hierynomus.mserref.NtStatus;
import com.hierynomus.mssmb2.SMB2CreateDisposition;
import com.hierynomus.mssmb2.SMB2ShareAccess;
import com.hierynomus.mssmb2.SMBApiException;
import com.hierynomus.smbj.SMBClient;
import com.hierynomus.smbj.SmbConfig;
import com.hierynomus.smbj.auth.AuthenticationContext;
import com.hierynomus.smbj.session.Session;
import com.hierynomus.smbj.share.DiskShare;
import com.hierynomus.smbj.share.File;
import java.io.IOException;
import java.io.InputStream;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** A connection of the smbj library to one share. Paths have backslashes. */
final class Smbj implements AutoCloseable {
  private final SMBClient client;
  private final Session session;
  private final DiskShare share;

  Smbj(Login login, String shareName) throws IOException {
    this(login, shareName, SmbConfig.builder());
  }

  Smbj(Login login, String shareName, SmbConfig.Builder config) throws IOException {
    client = new SMBClient(config.withTimeout(3, TimeUnit.MINUTES).build());
    try {
      session =
          client
              .connect("127.0.0.1", login.port())
              .authenticate(
                  new AuthenticationContext(login.user(), login.password().toCharArray(), ""));
      share = (DiskShare) session.connectShare(shareName);
    } catch (IOException | RuntimeException refused) {
      client.close();
      throw refused;
    }
  }

  static void assertRefused(NtStatus status, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            SMBApiException.class, refusal -> assertThat(refusal.getStatus()).isEqualTo(status));
  }

  Session session() {
    return session;
  }

  DiskShare share() {
    return share;
  }

  /** Opens a file, and shares everything with other opens. */
  File open(String path, SMB2CreateDisposition disposition, AccessMask... access) {
    return share.openFile(path, Set.of(access), null, SMB2ShareAccess.ALL, disposition, null);
  }

  void put(String path, byte[] bytes) {
    try (File file =
        open(path, SMB2CreateDisposition.FILE_OVERWRITE_IF, AccessMask.GENERIC_WRITE)) {
      file.write(bytes, 0);
    }
  }

  byte[] get(String path) throws IOException {
    try (File file = open(path, SMB2CreateDisposition.FILE_OPEN, AccessMask.GENERIC_READ);
        InputStream in = file.getInputStream()) {
      return in.readAllBytes();
    }
  }

  /** Replaces the ACL by one entry, which is not inherited. */
  void allowOnly(String path, String sid, AccessMask... rights) {
    var acl =
        new ACL(
            ACL.ACL_REVISION,
            List.of(AceTypes.accessAllowedAce(Set.of(), Set.of(rights), SID.fromString(sid))));
    var descriptor =
        new SecurityDescriptor(EnumSet.of(Control.SR, Control.DP), null, null, null, acl);
    share.setSecurityInfo(path, Set.of(SecurityInformation.DACL_SECURITY_INFORMATION), descriptor);
  }

  /** The names in a directory, without the two of dots. */
  List<String> list(String path) {
    return share.list(path).stream()
        .map(entry -> entry.getFileName())
        .filter(name -> !name.matches("\\.\\.?"))
        .toList();
  }

  @Override
  public void close() {
    client.close();
  }
}
