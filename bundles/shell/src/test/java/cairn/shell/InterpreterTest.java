package cairn.shell;

import static org.assertj.core.api.Assertions.assertThat;

import cairn.api.shell.Command;
import cairn.api.shell.Parameter;
import cairn.api.storage.StorageException;
import cairn.shell.parse.ArgumentParser;
import cairn.shell.parse.Tokenizer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InterpreterTest {
  private static final Parameter<String> NAME = Parameter.text("NAME", "A name");
  private static final Parameter<String> LEVEL =
      Parameter.choice("LEVEL", "A level", "raid4", "raid0").after("-t").optional();
  private static final Parameter<String> DISKS =
      Parameter.text("DISK", "Disks").after("-d").repeated();
  private static final Parameter<Long> SIZE = Parameter.size("SIZE", "A size").optional();
  private static final Parameter<Duration> TIME = Parameter.duration("TIME", "A time");
  private static final Parameter<Path> FILE = Parameter.hostPath("FILE", "A file");
  private static final Parameter<String> PASSWORD = Parameter.secret("WORD", "Its").after("-p");

  private final List<Object> seen = new ArrayList<>();
  private final RecordingConsole console = new RecordingConsole();
  private final Catalog catalog = new Catalog();
  private final Interpreter interpreter =
      new Interpreter(
          catalog,
          new ForeignCommands() {
            @Override
            public boolean knows(String firstWord) {
              return firstWord.equals("felix:lb") || firstWord.equals("pool");
            }

            @Override
            public void execute(String line, Console where) {
              seen.add("foreign " + line);
            }
          });
  private final Command login =
      Command.named("login", "Log in").takes(NAME, PASSWORD).does(call -> see(call.get(PASSWORD)));
  private Exception failure;

  InterpreterTest() {
    catalog.addCommands(
        () ->
            List.of(
                login,
                Command.named("echo", "Echo").takes(NAME).does(call -> see(call.get(NAME))),
                Command.named("pool create", "Make a pool")
                    .example("pool create p -d a")
                    .takes(NAME, SIZE, LEVEL, DISKS)
                    .does(c -> see(c.get(NAME), c.find(SIZE), c.find(LEVEL), c.all(DISKS))),
                Command.named("pool start", "Start").takes(NAME).does(_ -> see("started")),
                Command.named("pool start --wipe", "Wipe")
                    .takes(NAME)
                    .destroys(call -> "this wipes " + call.get(NAME))
                    .does(_ -> see("wiped")),
                Command.named("keep", "Keep")
                    .takes(FILE, TIME)
                    .does(call -> see(call.get(FILE), call.get(TIME))),
                Command.named("fail", "Fail")
                    .does(
                        _ -> {
                          throw failure;
                        })));
  }

  private String see(Object... values) {
    seen.addAll(List.of(values));
    return "";
  }

  private void run(String line) {
    assertThat(interpreter.execute(line, console)).isEmpty();
  }

  private String refusal(String line) {
    return interpreter.execute(line, console).orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "007",
        "1.10",
        "null",
        "true",
        "$x",
        "${sys:user.name}",
        "*",
        "a=b",
        "a;b",
        "a|b",
        "{a,b}",
        "[a]",
        "(a)",
        "@file",
        "a\\b",
        "a\\",
        "#1",
        "~",
        "é語",
        "%s",
        "!!",
        "a,b",
        "_NULL_",
        "-"
      })
  void anArgumentArrivesAsTyped(String word) {
    run("echo " + word);
    run("pool create p -d " + word);
    assertThat(seen.getFirst()).isEqualTo(word);
    assertThat(seen.getLast()).isEqualTo(List.of(word));
  }

  @Test
  void quotesGroupAndCommentsAreSkipped() {
    List.of(
            "echo 'a \" b'",
            "echo \"a \\\" b\"",
            "echo a\\ b # why",
            "echo ''",
            "#echo x",
            " ",
            "echo -- -x")
        .forEach(this::run);
    assertThat(seen).containsExactly("a \" b", "a \" b", "a b", "", "-x");
  }

  @Test
  void argumentsAreTypedAndFlagsGoAnywhere() {
    run("pool create -t RAID4 p 1.5k -d a b -d c");
    run("keep backup.img 2w");
    assertThat(seen)
        .hasToString(
            "[p, Optional[1536], Optional[raid4], [a, b, c], /home/admin/backup.img, PT336H]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          frob | unknown command 'frob'; 'help' lists the commands
          pool | incomplete command; after 'pool' comes one of: create, start
          pool frob | unknown command 'pool frob'; after 'pool' comes one of: create, start
          echo | echo: missing NAME; usage: echo NAME
          echo a b | echo: unexpected argument 'b'; usage: echo NAME
          echo a -f | echo: unknown flag '-f'; usage: echo NAME
          echo 'a | the quote ' at column 6 is not closed
          login a | login: missing -p WORD; usage: login NAME -p WORD
          login a -p x -p y | login: -p WORD is given twice; usage: login NAME -p WORD
          pool create p -t x -d a | pool create: LEVEL 'x' is not one of raid4, raid0
          pool create p 1x -d a | pool create: SIZE '1x' is not a size such as 512m, 10g or 1.5t
          keep f 5 | keep: TIME '5' is not a time such as 30s, 15m, 12h, 7d or 2w
          help frob | help: there is no command 'frob'; 'help' lists them
          """)
  void aMistakeGetsOneLineAndRunsNothing(String line, String expected) {
    assertThat(refusal(line)).isEqualTo(expected);
    assertThat(seen).isEmpty();
  }

  @Test
  void linesAndWordsAreLimited() {
    assertThat(refusal("x".repeat(Tokenizer.MAX_LINE_CHARACTERS + 1))).contains("65536");
    assertThat(refusal("x ".repeat(Tokenizer.MAX_WORDS + 1))).contains("1024");
    assertThat(refusal("\u001b" + "x".repeat(60_000))).contains("\\x1bx").hasSizeLessThan(1100);
  }

  @Test
  void noLineGetsAnythingWorseThanARefusal() {
    List<String> pieces =
        List.of(
            "pool create ",
            "echo ",
            "keep ",
            " ",
            "-d",
            "-t",
            "--",
            "-",
            "=",
            "'",
            "\"",
            "\\",
            "a",
            "\0",
            "9",
            "%",
            "--json",
            "--help",
            "#");
    var random = new Random(1);
    for (int round = 0; round < 3000; round++) {
      var line = new StringBuilder(pieces.get(random.nextInt(3)));
      random.ints(random.nextInt(8), 0, pieces.size()).forEach(i -> line.append(pieces.get(i)));
      assertThat(interpreter.execute(line.toString(), console).orElse(""))
          .as("%s", line)
          .doesNotContain("internal error", "Exception", "\n");
    }
  }

  @Test
  void destroyingNeedsAYesOrTheFlag() {
    assertThat(refusal("pool start p --wipe"))
        .isEqualTo("pool start --wipe: this wipes p; add -f to do it");
    console.answer = false;
    assertThat(refusal("pool start p --wipe")).endsWith("nothing was changed");
    assertThat(seen).isEmpty();

    run("pool start --wipe p -f");
    console.answer = true;
    run("pool start p --wipe");
    run("pool start -- --wipe");
    assertThat(seen).containsExactly("wiped", "wiped", "started");
  }

  @Test
  void aRefusalShowsItsMessageAndABugSaysThatItIsOne() {
    failure = new StorageException("no room");
    assertThat(refusal("fail")).isEqualTo("fail: no room");
    failure = new CompletionException(new IOException("two\nlines"));
    assertThat(refusal("fail")).isEqualTo("fail: two\\x0alines");
    failure = new ArithmeticException("thrown on purpose");
    assertThat(refusal("fail")).startsWith("fail: internal error");
  }

  @Test
  void helpShowsUsageAndAnExample() {
    run("help pool create");
    run("pool create --help");
    assertThat(console.shown.toString())
        .isEqualTo(
            """
            pool create NAME [SIZE] [-t raid4|raid0] -d DISK...
                Make a pool.
                  NAME            A name
                  SIZE            A size
                  -t raid4|raid0  A level
                  -d DISK...      Disks
                Example: pool create p -d a
            """
                .repeat(2));
  }

  @Test
  void aSecretStaysOutOfTheLogAndTheHistory() throws Exception {
    var arguments = ArgumentParser.parse(login, List.of("ann", "-p", "sesame"), Path.of("/"));
    assertThat(arguments.withoutSecrets()).isEqualTo("NAME=ann WORD=***");
    assertThat(interpreter.mayHoldSecret("login ann -p 'sesame")).isTrue();
    assertThat(interpreter.mayHoldSecret("echo a")).isFalse();
  }

  @Test
  void onlyALineThatIsNoFilerCommandGoesElsewhere() {
    run("felix:lb -s");
    run("pool start p");
    assertThat(seen).containsExactly("foreign felix:lb -s", "started");
  }
}
