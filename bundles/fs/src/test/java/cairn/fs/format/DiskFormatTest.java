package cairn.fs.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Puts a 1 at each offset that the manual gives, and expects it in the field that it names. */
class DiskFormatTest {
  private static final Path MANUAL = Path.of("../../docs/disk-format.md");
  private static final Pattern ROW = Pattern.compile("\\| (\\d+) \\|[^|]*\\| `([\\w.]+)` \\|.*");

  private interface Parser {
    Object parse(byte[] block) throws IOException;
  }

  private static final Map<String, Parser> PARSERS =
      Map.of(
          "Pointer", block -> Pointer.read(block, 0),
          "Root record", DiskFormatTest::root,
          "Aggregate maps", block -> AggregateMaps.read(buffer(block)),
          "Aggregate snapshot", block -> AggregateSnapshot.read(MemorySegment.ofArray(block)),
          "Volume record", block -> VolumeRecord.read(MemorySegment.ofArray(block)),
          "Fsinfo", block -> FsInfo.read(buffer(block)),
          "Snapshot record", block -> SnapshotRecord.read(MemorySegment.ofArray(block)),
          "Snapshot label", block -> SnapshotLabel.read(buffer(block)),
          "Inode", block -> new Inode(0, block));

  @TestFactory
  List<DynamicTest> offsets() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    Set<String> described = new HashSet<>();
    String heading = "";
    for (String line : Files.readAllLines(MANUAL)) {
      Matcher row = ROW.matcher(line);
      if (line.startsWith("#")) {
        heading = line.replaceFirst("#+ ", "");
      } else if (row.matches()) {
        described.add(heading);
        tests.add(test(heading, Integer.parseInt(row.group(1)), row.group(2)));
      }
    }
    assertThat(described).isEqualTo(PARSERS.keySet());
    return tests;
  }

  private static DynamicTest test(String structure, int offset, String path) {
    return dynamicTest(
        structure + ": " + path,
        () -> {
          byte[] block = new byte[Blocks.BYTES];
          block[offset] = 1;
          Object value = PARSERS.get(structure).parse(block);
          for (String name : path.split("\\.")) {
            value = field(value, name);
          }
          assertThat(firstNumber(value)).isEqualTo(1);
        });
  }

  private static Object field(Object owner, String name) throws ReflectiveOperationException {
    if (!(owner instanceof Inode inode)) {
      return owner.getClass().getMethod(name).invoke(owner);
    }
    return Arrays.stream(Inode.Small.values()).anyMatch(small -> small.name().equals(name))
        ? inode.get(Inode.Small.valueOf(name))
        : inode.get(Inode.Field.valueOf(name));
  }

  private static long firstNumber(Object value) throws ReflectiveOperationException {
    return switch (value) {
      case Number number -> number.longValue();
      case Boolean set -> set ? 1 : 0;
      case String text -> text.length();
      case List<?> list -> list.size();
      case UUID uuid -> uuid.getMostSignificantBits();
      case TreeRoot tree -> tree.level();
      default -> firstNumber(field(value, value.getClass().getRecordComponents()[0].getName()));
    };
  }

  private static RootRecord root(byte[] block) throws IOException {
    Blocks.putU64(block, 0, RootRecord.VERSION);
    // A root with an unknown read-only feature is accepted only after a clean halt.
    if (block[16] != 0) {
      Blocks.putU64(block, 48, RootRecord.NO_LOG);
    }
    return RootRecord.decode(block);
  }

  private static ByteBuffer buffer(byte[] block) {
    return ByteBuffer.wrap(block).order(ByteOrder.LITTLE_ENDIAN);
  }
}
