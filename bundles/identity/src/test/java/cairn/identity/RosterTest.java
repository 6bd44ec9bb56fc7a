package cairn.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import cairn.api.fs.Credentials;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RosterTest {
  private static final PasswordHash PASSWORD = PasswordHash.of("x");

  private final Roster roster = new Roster(Map.of("other.key", "kept"));

  @Test
  void settingsKeepEverything() {
    roster.addGroup("Staff", Optional.of(50L));
    roster.addUser("Ann", PASSWORD, Optional.of(4_000_000_000L), List.of("staff", "USERS"));
    var again = new Roster(roster.settings());
    assertThat(again.settings()).isEqualTo(roster.settings()).containsEntry("other.key", "kept");
    assertThat(again.find("aNN").map(again::credentials))
        .contains(new Credentials((int) 4_000_000_000L, 50, List.of(50, 100)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> again.deleteGroup("staff"))
        .withMessageContaining("has members");
  }

  @Test
  void aDeletedUsersIdIsNotChosenAgain() {
    roster.addUser("ann", PASSWORD, Optional.empty(), List.of());
    roster.addUser("bob", PASSWORD, Optional.of(1001L), List.of());
    roster.deleteUser("ann");
    roster.deleteUser("bob");
    var again = new Roster(roster.settings());
    again.addUser("cat", PASSWORD, Optional.empty(), List.of());
    assertThat(again.users()).extracting(Roster.Account::uid).containsExactly(1002);
  }

  @ParameterizedTest
  @CsvSource({
    "ANN, 7, already a user",
    "Admin, 7, already a user",
    "guest, 7, without a password",
    "a b, 7, a name has",
    "-a, 7, a name has",
    "bob, 0, an id is from",
    "bob, 65534, an id is from",
    "bob, 4294967296, an id is from",
    "bob, 1000, in use"
  })
  void aClashIsRefused(String name, long uid, String cause) {
    roster.addUser("ann", PASSWORD, Optional.empty(), List.of());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> roster.addUser(name, PASSWORD, Optional.of(uid), List.of()))
        .withMessageContaining(cause);
  }
}
