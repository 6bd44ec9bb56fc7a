package cairn.testkit.simulator;

/** Unwinds whatever was waiting when the power went. It is an error so that nothing catches it. */
final class PowerOff extends Error {
  private static final long serialVersionUID = 1;

  PowerOff() {
    super("the power is off", null, false, false);
  }
}
