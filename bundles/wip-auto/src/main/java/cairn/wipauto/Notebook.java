package cairn.wipauto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DSYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;

import cairn.api.fs.Handle;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A host file with a line for each adopted file: its volume, inode and generation, in hex. */
record Notebook(Path file) {
  private static final Logger LOG = LoggerFactory.getLogger(Notebook.class);
  private static final int HEX = 16;
  private static final int MAX_LINE_BYTES = 64;
  private static final Pattern LINE =
      Pattern.compile("(\\p{XDigit}{1,16}) (\\p{XDigit}{1,16}) (\\p{XDigit}{1,16})");

  /** Passes over whatever it cannot read. */
  List<Handle> read() {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(Learner.MAX_FILES * MAX_LINE_BYTES), ISO_8859_1)
          .lines()
          .map(LINE::matcher)
          .filter(Matcher::matches)
          .map(line -> new Handle(number(line, 1), 0, number(line, 2), number(line, 3)))
          .toList();
    } catch (NoSuchFileException _) {
      return List.of();
    } catch (IOException e) {
      LOG.warn("{} cannot be read, so its files will be learnt again", file, e);
      return List.of();
    }
  }

  /** Replaces the list whole, or leaves the old one. */
  void write(List<Handle> files) {
    String text =
        files.stream()
            .map(one -> "%x %x %x\n".formatted(one.volumeId(), one.inode(), one.generation()))
            .collect(Collectors.joining());
    Path draft = file.resolveSibling(file.getFileName() + ".new");
    try {
      Files.writeString(draft, text, ISO_8859_1, CREATE, TRUNCATE_EXISTING, DSYNC);
      Files.move(draft, file, ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn("{} cannot be written, so its files will be learnt again after a boot", file, e);
    }
  }

  private static long number(Matcher line, int group) {
    return Long.parseUnsignedLong(line.group(group), HEX);
  }
}
