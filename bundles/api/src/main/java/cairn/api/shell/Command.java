package cairn.api.shell;

import java.lang.reflect.Type;
import java.util.List;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * One command: what it is called, what it takes, and what it does.
 *
 * <p>A line goes to the command with the most words that match, so {@code exportfs}, {@code
 * exportfs -p} and {@code exportfs -z} are three commands, each with an effect of its own.
 *
 * @param words the words that select it, separated by spaces, such as {@code "cifs shares -add"}
 * @param summary one short sentence without a full stop
 * @param example a whole command line
 * @param parameters flags, and positionals in their order; never {@code --json}, nor the {@code -f}
 *     of a command that destroys data, which the front end adds
 * @param effect what it does to the filer
 * @param resultType the record that it returns, lists or streams, or {@code String}
 * @param action what it does
 */
public record Command(
    String words,
    String summary,
    String example,
    List<Parameter<?>> parameters,
    Effect effect,
    Type resultType,
    Action action) {

  /** The work of a command. It may be called by several threads at once. */
  @ConsumerType
  @FunctionalInterface
  public interface Action {
    /** Returns a record, a list or stream of records, or a string. */
    Object run(Invocation call) throws Exception;
  }

  /** Work whose result is a list of rows. */
  @ConsumerType
  @FunctionalInterface
  public interface Listing<R> {
    List<R> run(Invocation call) throws Exception;
  }

  /** Work whose rows are too many to hold. */
  @ConsumerType
  @FunctionalInterface
  public interface Streaming<R> {
    Stream<R> run(Invocation call) throws Exception;
  }

  /** Starts the description of a command. */
  public static Builder named(String words, String summary) {
    return new Builder(words, summary);
  }

  public Command {
    parameters = List.copyOf(parameters);
  }

  /** Collects a description. The method that takes the action ends it. */
  public static final class Builder {
    private final String words;
    private final String summary;
    private String example;
    private List<Parameter<?>> parameters = List.of();
    private Effect effect = new Effect.Reads();

    private Builder(String words, String summary) {
      this.words = words;
      this.summary = summary;
      this.example = words;
    }

    public Builder example(String line) {
      example = line;
      return this;
    }

    public Builder takes(Parameter<?>... flagsAndPositionals) {
      parameters = List.of(flagsAndPositionals);
      return this;
    }

    /** See {@link Effect.Changes}. */
    public Builder changes() {
      effect = new Effect.Changes();
      return this;
    }

    /** See {@link Effect.Destroys}. */
    public Builder destroys(Effect.Warning warning) {
      effect = new Effect.Destroys(warning);
      return this;
    }

    /** The action returns text. */
    public Command does(Action action) {
      return shows(String.class, action);
    }

    /** The action returns one record of this type, or streams them through the invocation. */
    public Command shows(Type type, Action action) {
      return new Command(words, summary, example, parameters, effect, type, action);
    }

    /** The action returns a list of records of this type. */
    public <R extends Record> Command lists(Class<R> row, Listing<R> listing) {
      return shows(new ListOf(row), listing::run);
    }

    /**
     * Like {@link #lists}, but the rows are drawn as they come, until the administrator cancels.
     */
    public <R extends Record> Command streams(Class<R> row, Streaming<R> rows) {
      return shows(new ListOf(row), rows::run);
    }
  }

  /** The result type of a command that returns a list. */
  public record ListOf(Class<? extends Record> row) implements Type {}
}
