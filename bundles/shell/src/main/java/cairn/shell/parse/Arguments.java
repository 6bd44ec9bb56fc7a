package cairn.shell.parse;

import cairn.api.shell.Parameter;
import cairn.api.shell.ValueType;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The typed arguments of one command line.
 *
 * @param json whether {@code --json} was given
 * @param forced whether a command that destroys data was given {@code -f}
 */
public record Arguments(List<Value> values, boolean json, boolean forced) {
  /** One value, and the parameter that it is for. */
  public record Value(Parameter<?> parameter, Object value) {}

  public <T> List<T> valuesOf(Parameter<T> parameter) {
    return values.stream()
        .filter(value -> value.parameter().equals(parameter))
        .map(value -> parameter.javaType().cast(value.value()))
        .toList();
  }

  /** The arguments for a log. */
  public String withoutSecrets() {
    return values.stream().map(Arguments::describe).collect(Collectors.joining(" "));
  }

  private static String describe(Value value) {
    Parameter<?> parameter = value.parameter();
    return parameter.type() == ValueType.SWITCH
        ? parameter.flag()
        : parameter.label() + "=" + (parameter.type() == ValueType.SECRET ? "***" : value.value());
  }
}
