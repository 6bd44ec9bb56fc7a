package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileException;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.mirror.engine.DestinationEngine.Receiving;
import cairn.mirror.qtree.Section;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Frames whose checksums would be right, and whose records are not. */
class QtreeHostileTest {
  private static final byte REGULAR = 1;
  private static final byte DIRECTORY = 2;

  private final QtreeEngines engines = new QtreeEngines();
  private final SimulatedFiler destination = engines.to.filer;
  private final Handle sourceTop = engines.from.top();
  private Handle neighbour;
  private Handle sourceFile;
  private Map<String, String> before;

  @BeforeEach
  void mirrorBesideOtherFiles() throws IOException {
    neighbour = destination.create(destination.newQtree("other").root(), "file", 5000);
    destination.create(destination.root(), "file", 5000);
    sourceFile = engines.from.filer.create(sourceTop, "file", 5000);
    engines.update();
    before = Tree.of(destination, destination.root()).files();
  }

  @Test
  void namesThatLeadElsewhereAreRefused() throws IOException {
    for (String name :
        List.of("..", ".", "", ".snapshot", "/purgatory", "/mirror", "../file", "a\0b")) {
      for (Section section : List.of(Section.REMOVED_NAMES, Section.ADDED_NAMES)) {
        assertRefused("no file can have", entry(section, DIRECTORY, neighbour, name));
      }
    }
  }

  @Test
  void anInodeOfTheDestinationMeansNothing() throws IOException {
    ByteBuffer hole = id(records().put((byte) 0), neighbour).put((byte) 2).putLong(0).putLong(4096);

    assertRefused(
        "does not have", frame(Section.END_OF_PART_ONE, records()), frame(Section.FILES, hole));
  }

  @Test
  void theTopCannotBeMoved() throws IOException {
    assertRefused("moves the top", entry(Section.ADDED_NAMES, DIRECTORY, sourceTop, "q"));
  }

  @Test
  void aFileKeepsItsType() throws IOException {
    assertRefused("changes the type", entry(Section.ADDED_NAMES, DIRECTORY, sourceFile, "x"));
  }

  @Test
  void sectionsKeepTheirOrder() throws IOException {
    Frame end = frame(Section.END_OF_PART_ONE, records());

    assertRefused("out of order", frame(Section.FILES, records()));
    assertRefused("out of order", end, entry(Section.ADDED_NAMES, REGULAR, sourceFile, "x"));
    assertRefused("ends before", end);
  }

  @Test
  void aStreamForAnotherBaseIsRefused() throws IOException {
    engines.from.filer.create(sourceTop, "missed", new NewFile.Directory());
    engines.from.commonId = engines.from.filer.snapshot().id();
    List<Frame> frames = engines.frames();

    assertThatThrownBy(() -> engines.apply(frames)).hasMessageContaining("does not fit");
  }

  @Test
  void unknownFramesArePassedOver() throws IOException {
    engines.from.filer.write(sourceFile, 0, 100);
    List<Frame> frames = engines.frames();
    for (int type : List.of(Section.END_OF_PART_TWO.frameType() + 1, 0x2ff, 0x7000)) {
      frames.add(1, new Frame(type, Frame.nothing(), ByteBuffer.allocate(100)));
    }

    engines.apply(frames);
    engines.end();
  }

  @Test
  void aCheckpointFromBeforeARestoreIsRefused() throws IOException {
    engines.from.filer.create(sourceTop, "new", 100);
    List<Frame> frames = engines.frames();
    Receiving first = engines.receive(new byte[0]);
    first.accept(frames.get(0));
    first.accept(frames.get(1));
    byte[] state = first.checkpoint();
    destination.storage.snapshots().restore(destination.volumeId(), engines.to.commonId);

    assertThatThrownBy(() -> engines.receive(state).accept(frames.get(2)))
        .isInstanceOf(BadStreamException.class)
        .hasMessageContaining("restored");
  }

  @Test
  void anUpdateAfterARestoreStartsFromTheBase() throws IOException {
    long olderId = engines.to.commonId;
    Handle later = engines.from.filer.create(sourceTop, "later", 9000);
    engines.update();
    destination.storage.snapshots().restore(destination.volumeId(), olderId);

    engines.from.filer.write(later, 0, 10);
    engines.update();
  }

  @Test
  void noDamageReachesBeyondTheQtreeOrOutlastsARollBack() throws IOException {
    var random = new SplittableRandom(1);
    var churn = new Churn(engines.from.filer, sourceTop, random);
    churn.run(80);
    engines.update();
    before = Tree.of(destination, destination.root()).files();
    churn.run(60);
    List<Frame> frames = engines.frames();
    int refused = 0;
    for (int round = 0; round < 150; round++) {
      try {
        engines.apply(damage(frames, random));
      } catch (BadStreamException | FileException _) {
        refused++;
      }
      assertRollBackLeavesAllAsItWas();
    }

    assertThat(refused).isPositive();
    engines.apply(frames);
    engines.end();
    destination.checkAndBoot();
  }

  private static List<Frame> damage(List<Frame> frames, SplittableRandom random) {
    List<Frame> damaged = new ArrayList<>(frames);
    int index = random.nextInt(frames.size());
    Frame frame = frames.get(index);
    byte[] bytes = new byte[frame.data().remaining()];
    frame.data().get(0, bytes);
    for (int left = random.nextInt(1, 4); left > 0 && bytes.length > 0; left--) {
      bytes[random.nextInt(Math.min(bytes.length, 600))] ^= (byte) (1 << random.nextInt(8));
    }
    int type = random.nextInt(10) == 0 ? frame.type() + random.nextInt(-1, 2) : frame.type();
    damaged.set(index, new Frame(type, Frame.nothing(), ByteBuffer.wrap(bytes)));
    return damaged;
  }

  private void assertRefused(String reason, Frame... afterTop) {
    List<Frame> frames = new ArrayList<>(List.of(afterTop));
    frames.addFirst(frame(Section.TOP, id(records(), sourceTop)));

    assertThatThrownBy(() -> engines.apply(frames))
        .isInstanceOf(BadStreamException.class)
        .hasMessageContaining(reason);
    assertRollBackLeavesAllAsItWas();
  }

  /** A roll-back changes only the qtree, so this shows that the stream did no more. */
  private void assertRollBackLeavesAllAsItWas() {
    engines.rollBack();
    assertThat(Tree.of(destination, destination.root()).files()).isEqualTo(before);
  }

  private Frame entry(Section section, byte type, Handle file, String name) {
    byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
    ByteBuffer records = id(records().put((byte) 0), sourceTop);
    return frame(section, id(records.put(type), file).putShort((short) bytes.length).put(bytes));
  }

  private static ByteBuffer records() {
    return ByteBuffer.allocate(1024);
  }

  private static ByteBuffer id(ByteBuffer records, Handle file) {
    return records.putLong(file.inode()).putLong(file.generation());
  }

  private static Frame frame(Section section, ByteBuffer records) {
    return new Frame(section.frameType(), Frame.nothing(), records.flip());
  }
}
