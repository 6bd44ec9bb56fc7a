package cairn.mirror.archive;

import cairn.mirror.destination.Progress;
import cairn.mirror.protocol.Answer;
import cairn.mirror.protocol.Begin;
import cairn.mirror.protocol.Done;
import cairn.mirror.protocol.Json;
import cairn.mirror.protocol.Request;
import cairn.mirror.protocol.Upstream;
import cairn.mirror.stream.BadStreamException;
import cairn.mirror.stream.Frame;
import cairn.mirror.stream.FrameReader;
import cairn.mirror.stream.FrameTypes;
import cairn.mirror.stream.FrameWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.UUID;

/** A stored transfer, which answers a destination as its source would have. */
public final class Archive implements Upstream {
  private final InputStream file;
  private final FrameReader reader;
  private final Manifest manifest;
  private int sectionsLeft;

  /** Reads the manifest. The caller closes the file. */
  public Archive(InputStream file) throws IOException {
    this.file = file;
    reader = new FrameReader(file, null);
    Answer first = new Answer(reader, () -> {});
    manifest = first.message(Manifest.class);
    first.skipRest();
    sectionsLeft = manifest.sections();
  }

  public Manifest manifest() {
    return manifest;
  }

  /** Reads to the end, so that a damaged file is refused before any of it is applied. */
  public void check(Progress progress) throws IOException {
    while (sectionsLeft > 0) {
      Answer section = nextSection();
      for (Frame frame = section.next(); frame != null; frame = section.next()) {
        progress.add(Frame.HEADER_BYTES + frame.data().remaining());
      }
    }
    if (file.read() >= 0) {
      throw new BadStreamException("something follows the end of the stream");
    }
  }

  @Override
  public Answer ask(Request request) throws IOException {
    return switch (request) {
      case Request.Survey _ -> answerWith(manifest.catalog());
      case Request.Send send -> section(send.snapshot());
      default -> answerWith(new Done());
    };
  }

  /** Those before it arrived in an earlier attempt. */
  private Answer section(UUID snapshot) throws IOException {
    while (sectionsLeft > 0) {
      Answer section = nextSection();
      if (section.message(Begin.class).snapshot().equals(snapshot)) {
        return section;
      }
      section.skipRest();
    }
    throw new BadStreamException("the file does not start from the snapshot that is here");
  }

  private Answer nextSection() {
    sectionsLeft--;
    return new Answer(reader, () -> {});
  }

  private static Answer answerWith(Record message) throws IOException {
    var bytes = new ByteArrayOutputStream();
    var out = new FrameWriter(bytes, UUID.randomUUID());
    out.send(FrameTypes.ANSWER, Frame.nothing(), Json.encode(message));
    out.send(FrameTypes.END, Frame.nothing(), Frame.nothing());
    return new Answer(
        new FrameReader(new ByteArrayInputStream(bytes.toByteArray()), null), () -> {});
  }
}
