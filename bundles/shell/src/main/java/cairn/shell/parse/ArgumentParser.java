package cairn.shell.parse;

import cairn.api.shell.Command;
import cairn.api.shell.CommandException;
import cairn.api.shell.Effect;
import cairn.api.shell.Parameter;
import cairn.api.shell.ValueType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.MissingParameterException;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.OverwrittenOptionException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Has picocli sort words into a command's parameters, with everything that rewrites them off. */
public final class ArgumentParser {
  private static final String JSON = "--json";
  private static final String FORCE = "-f";

  private ArgumentParser() {}

  public static Arguments parse(Command command, List<String> words, Path directory)
      throws CommandException {
    CommandSpec spec = CommandSpec.create().interpolateVariables(false);
    spec.parser().expandAtFiles(false).trimQuotes(false);
    spec.addOption(OptionSpec.builder(JSON).arity("0").build());
    boolean destroys = command.effect() instanceof Effect.Destroys;
    if (destroys) {
      spec.addOption(OptionSpec.builder(FORCE).arity("0").build());
    }
    List<ArgSpec> specs = new ArrayList<>();
    for (Parameter<?> parameter : command.parameters()) {
      ArgSpec added =
          parameter.flag().isEmpty()
              ? positional(parameter, spec.positionalParameters().size())
              : option(parameter);
      spec.add(added);
      specs.add(added);
    }
    ParseResult result;
    try {
      result = new CommandLine(spec).parseArgs(words.toArray(String[]::new));
    } catch (ParameterException e) {
      throw new CommandException(explain(e) + "; usage: " + Usage.line(command), e);
    }
    List<Arguments.Value> values = new ArrayList<>();
    for (int index = 0; index < specs.size(); index++) {
      Parameter<?> parameter = command.parameters().get(index);
      for (String text : textsOf(parameter, specs.get(index), result)) {
        values.add(new Arguments.Value(parameter, Values.read(parameter, text, directory)));
      }
    }
    return new Arguments(
        values, result.hasMatchedOption(JSON), destroys && result.hasMatchedOption(FORCE));
  }

  private static List<String> textsOf(Parameter<?> parameter, ArgSpec spec, ParseResult result) {
    if (parameter.type() == ValueType.SWITCH) {
      return result.hasMatchedOption(parameter.flag()) ? List.of(parameter.flag()) : List.of();
    }
    return spec.originalStringValues();
  }

  private static ArgSpec positional(Parameter<?> parameter, int index) {
    String least = parameter.required() ? "1" : "0";
    return PositionalParamSpec.builder()
        .paramLabel(parameter.label())
        .index(parameter.repeats() ? index + "..*" : Integer.toString(index))
        .arity(least + (parameter.repeats() ? "..*" : "..1"))
        .required(parameter.required())
        .type(parameter.repeats() ? String[].class : String.class)
        .build();
  }

  private static ArgSpec option(Parameter<?> parameter) {
    var option = OptionSpec.builder(parameter.flag()).required(parameter.required());
    if (parameter.type() == ValueType.SWITCH) {
      return option.arity("0").build();
    }
    return option
        .paramLabel(parameter.label())
        .arity(parameter.repeats() ? "1..*" : "1")
        .type(parameter.repeats() ? String[].class : String.class)
        .build();
  }

  private static String explain(ParameterException failure) {
    return switch (failure) {
      case UnmatchedArgumentException e when !e.getUnmatched().isEmpty() ->
          (e.isUnknownOption() ? "unknown flag '" : "unexpected argument '")
              + e.getUnmatched().getFirst()
              + "'";
      case MissingParameterException e ->
          e.getMissing().stream()
              .map(ArgumentParser::name)
              .collect(Collectors.joining(" and ", "missing ", ""));
      case OverwrittenOptionException e -> name(e.getOverwritten()) + " is given twice";
      default -> String.valueOf(failure.getMessage());
    };
  }

  private static String name(ArgSpec spec) {
    if (spec instanceof OptionSpec option) {
      return option.longestName() + (option.arity().max() == 0 ? "" : " " + option.paramLabel());
    }
    return spec.paramLabel();
  }
}
