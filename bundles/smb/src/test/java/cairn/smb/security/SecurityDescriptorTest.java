package cairn.smb.security;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Acl;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.ModeAcl;
import cairn.api.fs.Principal;
import cairn.smb.security.SecurityDescriptor.Ace;
import cairn.smb.wire.SmbException;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SecurityDescriptorTest {
  private static final SecurityDescriptor SAMPLE =
      new SecurityDescriptor(
          SecurityDescriptor.DACL_PRESENT,
          "S-1-5-21-4294967295-2-3-500",
          "S-1-0x010000000000-1",
          List.of(new Ace(Acl.Type.DENY, 3, 2, "S-1-1-0"), new Ace(Acl.Type.ALLOW, 0, -1, "S-1-5")),
          List.of());

  @Test
  void comesBackAsItWasWritten() {
    assertThat(SecurityDescriptor.read(SAMPLE.encode())).isEqualTo(SAMPLE);
  }

  @Test
  void aDamagedOneIsRefusedOrCanBeWrittenAgain() {
    var random = new SplittableRandom(1);
    int refused = 0;
    for (int round = 0; round < 20_000; round++) {
      ByteBuf bytes = SAMPLE.encode();
      bytes.setByte(random.nextInt(bytes.writerIndex()), random.nextInt(256));
      bytes.writerIndex(bytes.writerIndex() - random.nextInt(2) * random.nextInt(40));
      SecurityDescriptor read;
      try {
        read = SecurityDescriptor.read(bytes);
      } catch (SmbException _) {
        refused++;
        continue;
      }
      assertThat(SecurityDescriptor.read(read.encode())).isEqualTo(read);
    }
    assertThat(refused).isBetween(1000, 19_000);
  }

  @Test
  void theListOfAModeAllowsWhatTheModeDoes() {
    Principal everyone = Principal.of(Principal.Kind.EVERYONE);
    for (int mode = 0; mode <= 0777; mode++) {
      Instant time = Instant.EPOCH;
      Acl acl =
          ModeAcl.of(
              new Attributes(
                  new Handle(1, 0, 2, 3),
                  FileType.REGULAR,
                  mode,
                  1,
                  5,
                  6,
                  0,
                  0,
                  0,
                  time,
                  time,
                  time,
                  time,
                  0,
                  0,
                  Set.of()));
      int owner = bits(acl, Principal.user(5), Principal.group(6), everyone);
      assertThat(owner << 6 | bits(acl, Principal.group(6), everyone) << 3 | bits(acl, everyone))
          .isEqualTo(mode);
    }
  }

  private static int bits(Acl acl, Principal... who) {
    int bits = 0;
    for (int right : List.of(AccessMask.READ_DATA, AccessMask.WRITE_DATA, AccessMask.EXECUTE)) {
      Optional<Acl.Type> verdict =
          acl.entries().stream()
              .filter(entry -> List.of(who).contains(entry.who()) && (entry.mask() & right) != 0)
              .map(Acl.Entry::type)
              .findFirst();
      bits = bits << 1 | (verdict.equals(Optional.of(Acl.Type.ALLOW)) ? 1 : 0);
    }
    return bits;
  }
}
