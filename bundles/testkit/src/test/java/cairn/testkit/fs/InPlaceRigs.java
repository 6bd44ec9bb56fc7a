package cairn.testkit.fs;

import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.function.Executable;

/** Runs the tests of write-in-place for the script {@code teeth}. */
final class InPlaceRigs {
  private InPlaceRigs() {}

  /** Takes the name of a rig, and perhaps of one case. Exits with 1 at the first failure. */
  static void main(String[] arguments) {
    Map<String, Executable> cases = cases(arguments[0]);
    cases.keySet().removeIf(name -> arguments.length > 1 && !name.equals(arguments[1]));
    cases.forEach(
        (name, test) -> {
          try {
            test.execute();
          } catch (Throwable failure) {
            Throwable cause = failure.getCause();
            String why = failure.getMessage() + (cause == null ? "" : ": " + cause.getMessage());
            System.out.println(
                arguments[0] + " " + name + " FAILED: " + why.replaceAll("\\s+", " "));
            System.exit(1);
          }
        });
    System.exit(0);
  }

  private static Map<String, Executable> cases(String rig) {
    Map<String, Executable> cases = new LinkedHashMap<>();
    switch (rig) {
      case "sweep" -> {
        for (Situation situation : Situation.values()) {
          cases.put(situation.name(), () -> new InPlaceCutTest().nothingIsHarmed(situation));
        }
      }
      case "reader" -> {
        for (SlowReaderTest.Image image : SlowReaderTest.Image.values()) {
          cases.put(image.name(), () -> new SlowReaderTest().itsBlocksStayWhereTheyWere(image));
        }
      }
      case "race" ->
          cases.put(
              "THREADS",
              new DisplacementRaceTest()::everySnapshotReadsItsOwnBytesAndNothingIsRepaired);
      default -> throw new IllegalArgumentException("there is no rig " + rig);
    }
    return cases;
  }
}
