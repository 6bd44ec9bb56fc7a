package cairn.api.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SizesTest {
  @ParameterizedTest
  @ValueSource(strings = {"10g", "10G", "10GB", "10GiB", "10gib", "10240m", "10737418240"})
  void everySpellingIsBinary(String text) {
    assertThat(Sizes.parse(text)).isEqualTo(10L << 30);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "g", "-1g", "1,5g", "1.5", "1e3", "10x", "10gi", "8e", "1.g", "٣g"})
  void anythingElseIsRefusedByName(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Sizes.parse(text))
        .withMessageStartingWith("'" + text + "' is ");
  }

  @ParameterizedTest
  @CsvSource({
    "0,0 B",
    "1023,1023 B",
    "1k,1.0 KiB",
    "1048575,1.0 MiB",
    "1.5t,1.5 TiB",
    "7e,7.0 EiB"
  })
  void aSizeIsShownInItsLargestUnit(String typed, String shown) {
    assertThat(Sizes.format(Sizes.parse(typed))).isEqualTo(shown);
  }
}
