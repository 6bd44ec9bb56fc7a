package cairn.nfs.common;

import cairn.api.node.Option;
import cairn.api.node.Options;

/** An option that is a whole number from 1 up to a limit. */
public abstract class NumberOption implements Option {
  private final String name;
  private final int usual;
  private final int max;

  protected NumberOption(String name, int usual, int max) {
    this.name = name;
    this.usual = usual;
    this.max = max;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String defaultValue() {
    return Integer.toString(usual);
  }

  @Override
  public void check(String value) {
    if (!isValid(value)) {
      throw new IllegalArgumentException(name + " is a whole number from 1 to " + max);
    }
  }

  /** The value in force. */
  public int value(Options options) {
    return options.get(name).filter(this::isValid).map(Integer::parseInt).orElse(usual);
  }

  private boolean isValid(String value) {
    return value.matches("[1-9][0-9]{0,8}") && Integer.parseInt(value) <= max;
  }
}
