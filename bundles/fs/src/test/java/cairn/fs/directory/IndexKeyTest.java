package cairn.fs.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.UUID;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

/** Indexes on disk depend on every value here. */
class IndexKeyTest {
  @Test
  void theHashGivesThePublishedVectors() {
    var key = new UUID(0x0706050403020100L, 0x0f0e0d0c0b0a0908L);
    byte[] message = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14};
    assertThat(SipHash.of(key, message)).isEqualTo(0xa129ca6149be45e5L);
    assertThat(SipHash.of(key, new byte[0])).isEqualTo(0x726fdb47dd0e0e31L);
  }

  @Test
  void foldsLettersOneByOne() {
    assertThat(fold("Readme.txt")).isEqualTo("README.TXT");
    assertThat(fold("été ωσς жук 𐐨")).isEqualTo("ÉTÉ ΩΣΣ ЖУК 𐐀");
    assertThat(fold("ß ı ſ 漢")).isEqualTo("ß ı ſ 漢");
  }

  @Test
  void strayBytesStayAndCountAsCharacters() {
    byte[] name = {(byte) 0xc3, 'A', (byte) 0xff, (byte) 0xc0, (byte) 0xa1, (byte) 0xe6};
    assertThat(CaseFolding.fold(name)).isEqualTo(name);
    assertThat(Utf8.characters(name)).isEqualTo(name.length);
    assertThat(Utf8.characters("aé漢𐐨".getBytes(UTF_8))).isEqualTo(4);
  }

  @Test
  void theTableNeverChanges() {
    var crc = new CRC32C();
    for (int codePoint = 0; codePoint < 0x20000; codePoint++) {
      crc.update(CaseFolding.fold(Character.toString(codePoint).getBytes(UTF_8)));
    }
    assertThat(crc.getValue()).isEqualTo(0x2462362bL);
  }

  private static String fold(String name) {
    return new String(CaseFolding.fold(name.getBytes(UTF_8)), UTF_8);
  }
}
