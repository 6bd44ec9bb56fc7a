package cairn.testkit.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.sharing.BlockSharing;
import cairn.mirror.protocol.Call;
import cairn.mirror.protocol.Link;
import cairn.mirror.protocol.Request;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameReader;
import cairn.mirror.stream.FrameTypes;
import cairn.mirror.stream.FrameWriter;
import cairn.testkit.mirror.MirroredPair.Mode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a destination refuses. Each time it keeps its last copy, and the next update works. */
class MirrorRefusalsTest {
  private static final int MIB = 1 << 20;

  private MirroredPair pair;
  private Tree lastGood;

  @ParameterizedTest
  @EnumSource
  void aDamagedOrCutStream(Mode mode) throws IOException {
    begin(mode);
    var random = new SplittableRandom(mode.ordinal());
    for (int i = 0; i < 20; i++) {
      assertRefused(
          BadStreamException.class,
          editing(
              stream -> {
                stream[random.nextInt(stream.length)] ^= (byte) (1 << random.nextInt(8));
                return stream;
              }));
      assertRefused(
          EOFException.class,
          editing(stream -> Arrays.copyOf(stream, random.nextInt(stream.length))));
    }
    assertRecovers();
  }

  @ParameterizedTest
  @EnumSource
  void aReplayedStream(Mode mode) throws IOException {
    begin(mode);
    List<byte[]> heard = new ArrayList<>();
    pair.resume(editing(stream -> heard.add(stream) ? stream : null));
    change();
    assertRefused(BadStreamException.class, editing(_ -> heard.getFirst()));
    assertRecovers();
  }

  @ParameterizedTest
  @EnumSource
  void aStreamFromAnotherBase(Mode mode) throws IOException {
    begin(mode);
    Link link = pair.link();
    assertRefused(
        BadStreamException.class,
        call ->
            link.ask(
                call.request() instanceof Request.Send send
                    ? new Call(call.stream(), asBaseline(send))
                    : call));
    assertRecovers();
  }

  @Test
  void aVolumeWhoseStreamLeavesBlocksOut() throws IOException {
    begin(Mode.VOLUME);
    assertRefused(BadStreamException.class, editing(stream -> reframe(stream, true)));
    assertRecovers();
  }

  @ParameterizedTest
  @EnumSource
  void butNotFramesOfAnUnknownType(Mode mode) throws IOException {
    begin(mode);
    pair.resume(editing(stream -> reframe(stream, false)));
    pair.assertUpToDate();
  }

  @ParameterizedTest
  @EnumSource
  void moreThanFits(Mode mode) throws IOException {
    begin(mode);
    pair.to.filer.host.volumes().resize("vol0", 20 * MIB);
    pair.from.filer.create(pair.from.top(), "large", 24 * MIB);
    assertThatThrownBy(pair::update)
        .isInstanceOfSatisfying(
            FileException.class, full -> assertThat(full.error()).isEqualTo(FileError.NO_SPACE));
    pair.to.filer.checkAndBoot();
    assertThat(pair.to.tree()).isEqualTo(lastGood);
    pair.to.filer.host.volumes().resize("vol0", 100 * MIB);
    assertThat(pair.resume()).as("what had not arrived").isLessThan(12L * MIB);
    pair.assertUpToDate();
  }

  @ParameterizedTest
  @EnumSource
  void moreThanFitsAndCanStillBeBrokenOff(Mode mode) throws IOException {
    begin(mode);
    pair.to.filer.host.volumes().resize("vol0", 20 * MIB);
    pair.from.filer.create(pair.from.top(), "large", 24 * MIB);
    assertThatThrownBy(pair::update).isInstanceOf(FileException.class);
    pair.breakOff();
    assertThat(pair.to.tree()).isEqualTo(lastGood);
    pair.to.filer.scheduler.advance(Duration.ofMinutes(1));
    pair.to.filer.create(pair.to.top(), "own", 8 * MIB);
  }

  @ParameterizedTest
  @EnumSource
  void clientsThatWrite(Mode mode) throws IOException {
    begin(mode);
    var remove = new FileRequest.Remove(pair.to.top(), FileName.of("file"), false);
    assertThatThrownBy(() -> pair.to.filer.ask(remove))
        .isInstanceOfSatisfying(
            FileException.class, no -> assertThat(no.error()).isEqualTo(FileError.READ_ONLY));
  }

  @Test
  void deduplicationOfItsQtreeButNotOfTheRest() throws IOException {
    begin(Mode.QTREE);
    SimulatedFiler filer = pair.to.filer;
    Handle own = filer.create(filer.root(), "own", MIB);
    BlockSharing sharing = filer.storage.sharing();
    sharing.settle(filer.volumeId());
    BlockSharing.Batch batch = sharing.scan(filer.volumeId(), new BlockSharing.Place(0, 0));
    assertThat(batch.next()).isNull();
    assertThat(batch.blocks())
        .extracting(block -> block.place().inode())
        .contains(own.inode())
        .doesNotContain(pair.to.find("file").inode());
  }

  private void begin(Mode mode) throws IOException {
    pair = new MirroredPair(mode);
    pair.from.filer.create(pair.from.top(), "file", 100_000);
    pair.update();
    change();
  }

  private void change() {
    lastGood = pair.to.tree();
    pair.from.filer.write(pair.from.find("file"), 5000, 50_000);
    pair.to.destination().request(pair.to.slot());
  }

  private void assertRefused(Class<? extends Exception> how, Link link) {
    assertThatThrownBy(() -> pair.resume(link)).isInstanceOf(how);
    assertThat(pair.to.tree()).isEqualTo(lastGood);
  }

  private void assertRecovers() throws IOException {
    pair.resume();
    pair.assertUpToDate();
    pair.to.filer.checkAndBoot();
  }

  /** A link that changes the streams of snapshots, and no other answer. */
  private Link editing(UnaryOperator<byte[]> edit) {
    Link link = pair.link();
    return call -> {
      try (InputStream answer = link.ask(call)) {
        byte[] bytes = answer.readAllBytes();
        return new ByteArrayInputStream(
            call.request() instanceof Request.Send ? edit.apply(bytes) : bytes);
      }
    };
  }

  private static Request asBaseline(Request.Send send) {
    return new Request.Send(
        send.subject(), send.snapshot(), null, List.of(), true, send.keep(), List.of(), 0);
  }

  /** Puts a frame of an unknown type before each, with right checksums and numbers. */
  private static byte[] reframe(byte[] stream, boolean dropBlocks) {
    try {
      var reader = new FrameReader(new ByteArrayInputStream(stream), null);
      Frame frame = reader.next();
      var bytes = new ByteArrayOutputStream();
      var writer = new FrameWriter(bytes, reader.stream());
      for (; frame.type() != FrameTypes.END; frame = reader.next()) {
        writer.send(0x7777, ByteBuffer.allocate(9), ByteBuffer.allocate(999));
        if (!dropBlocks || frame.type() != FrameTypes.FIRST_OF_VOLUME) {
          writer.send(frame.type(), frame.info(), frame.data());
        }
      }
      writer.send(FrameTypes.END, Frame.nothing(), Frame.nothing());
      return bytes.toByteArray();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
