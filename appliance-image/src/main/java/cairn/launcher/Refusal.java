package cairn.launcher;

/** Why a command does not go on, in one line. */
final class Refusal extends Exception {
  private static final long serialVersionUID = 1;

  Refusal(String line) {
    super(line);
  }
}
