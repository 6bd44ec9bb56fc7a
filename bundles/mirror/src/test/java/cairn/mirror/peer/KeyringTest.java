package cairn.mirror.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.storage.NodeSettings;
import cairn.api.storage.StorageException;
import java.time.Instant;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** What a token is good for. */
class KeyringTest {
  private Map<String, String> stored = Map.of();
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");

  private final NodeSettings settings =
      new NodeSettings() {
        @Override
        public Map<String, String> get() {
          return stored;
        }

        @Override
        public void update(UnaryOperator<Map<String, String>> change) {
          stored = change.apply(stored);
        }
      };

  @Test
  void aTokenOutlastsARestartIsNotStoredAndAdmitsOneKey() {
    Token token = Token.parse(boot().newToken());
    assertThat(stored.toString()).doesNotContain(token.secret());
    assertThat(boot().key()).isEqualTo(token.key());
    boot().admit(token.secret(), "first", "berlin");
    assertRefused(token);
    assertThat(boot().destinations()).isEqualTo(Map.of("first", "berlin"));
  }

  @Test
  void aTokenExpires() {
    Token token = Token.parse(boot().newToken());
    now = now.plus(Keyring.TOKEN_LIFE).plusSeconds(1);
    assertRefused(token);
  }

  private Keyring boot() {
    return new Keyring(settings, () -> now);
  }

  private void assertRefused(Token token) {
    assertThatThrownBy(() -> boot().admit(token.secret(), "second", "rome"))
        .isInstanceOf(StorageException.class);
    assertThat(boot().accepts("second")).isFalse();
  }
}
