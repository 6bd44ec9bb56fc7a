package cairn.http.dav;

import static jakarta.servlet.http.HttpServletResponse.SC_BAD_REQUEST;

import cairn.http.resource.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The If header (RFC 4918 section 10.4): lists of conditions, of which one must hold whole. */
public record IfHeader(List<Choice> choices) {
  private static final int MAX_CONDITIONS = 128;
  private static final Pattern WORD =
      Pattern.compile("\\G[ \\t]*+(<[^>]*+>|\\[(?:W/)?\"[^\"]*+\"]|[()]|(?i:not))[ \\t]*+");

  /** One list, about the resource with a URL; empty for that of the request. */
  public record Choice(String url, List<Test> tests) {}

  /** That a resource has a lock with a token, or else an entity tag; or that it has not. */
  public record Test(boolean negated, boolean token, String value) {}

  /** Null stands for no header. */
  public static IfHeader parse(@Nullable String text) {
    List<Choice> choices = new ArrayList<>();
    if (text == null) {
      return new IfHeader(choices);
    }
    String url = "";
    List<Test> tests = null;
    boolean negated = false;
    int conditions = 0;
    int end = 0;
    for (Matcher words = WORD.matcher(text); words.find(); end = words.end()) {
      String word = words.group(1);
      char kind = word.charAt(0);
      String inside = word.length() < 2 ? "" : word.substring(1, word.length() - 1);
      if (tests == null) {
        check(kind == '(' || kind == '<');
        url = kind == '<' ? inside : url;
        tests = kind == '(' ? new ArrayList<>() : null;
      } else if (kind == ')') {
        check(!tests.isEmpty() && !negated);
        choices.add(new Choice(url, tests));
        tests = null;
      } else if (kind == '<' || kind == '[') {
        check(++conditions <= MAX_CONDITIONS);
        tests.add(new Test(negated, kind == '<', inside));
        negated = false;
      } else {
        check(kind != '(' && !negated);
        negated = true;
      }
    }
    check(end == text.length() && tests == null && !choices.isEmpty());
    return new IfHeader(choices);
  }

  /** The tokens that it names, and so submits. */
  public Set<String> tokens() {
    return choices.stream()
        .flatMap(choice -> choice.tests.stream())
        .filter(Test::token)
        .map(Test::value)
        .collect(Collectors.toSet());
  }

  /** The function gives the lock tokens and the entity tag of the resource with a URL. */
  public boolean holds(Function<String, Set<String>> states) {
    return choices.isEmpty()
        || choices.stream()
            .anyMatch(
                choice -> {
                  Set<String> state = states.apply(choice.url);
                  return choice.tests.stream()
                      .allMatch(test -> state.contains(test.value) != test.negated);
                });
  }

  private static void check(boolean wellFormed) {
    if (!wellFormed) {
      throw new Refusal(
          SC_BAD_REQUEST,
          "the If header is malformed, or has over " + MAX_CONDITIONS + " conditions");
    }
  }
}
