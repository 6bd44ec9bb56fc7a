package cairn.smb.share;

import cairn.api.fs.Handle;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A shared directory.
 *
 * @param name compared without regard to case
 * @param withinVolume its path when it was shared: empty, or beginning with a slash
 */
public record Share(
    String name, Handle root, String withinVolume, Set<Flag> flags, String comment) {
  /** The name of the share of pipes, which is always there. */
  public static final String PIPES = "IPC$";

  static final int MAX_NAME_CHARACTERS = 80;
  static final int MAX_COMMENT_CHARACTERS = 256;
  private static final Pattern NAME =
      Pattern.compile(
          "(?! )[^\\p{Cc}\"\\\\/\\[\\]:|<>+=;,*?]{1,%d}(?<! )".formatted(MAX_NAME_CHARACTERS));

  /** What a share asks for. */
  public enum Flag {
    READONLY,
    /** Clients without a password may use it, as the user nobody. */
    GUEST,
    /** Only encrypted requests are served. */
    ENCRYPT
  }

  /**
   * Checks the name and the comment.
   *
   * @throws IllegalArgumentException with a message for the administrator
   */
  public Share {
    if (!NAME.matcher(name).matches() || name.equalsIgnoreCase(PIPES)) {
      throw new IllegalArgumentException(
          "a share's name has 1 to %d characters, none of \" \\ / [ ] : | < > + = ; , * ? and no space at an end, and is not %s"
              .formatted(MAX_NAME_CHARACTERS, PIPES));
    }
    if (comment.length() > MAX_COMMENT_CHARACTERS
        || comment.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "a share's comment is one line of at most " + MAX_COMMENT_CHARACTERS + " characters");
    }
    flags = Set.copyOf(flags);
  }

  public boolean has(Flag flag) {
    return flags.contains(flag);
  }

  /** Its flags, between commas. */
  public String options() {
    return flags.stream()
        .sorted()
        .map(flag -> flag.name().toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(","));
  }
}
