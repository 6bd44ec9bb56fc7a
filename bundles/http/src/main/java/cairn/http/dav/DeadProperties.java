package cairn.http.dav;

import static jakarta.servlet.http.HttpServletResponse.SC_INTERNAL_SERVER_ERROR;
import static jakarta.servlet.http.HttpServletResponse.SC_REQUEST_ENTITY_TOO_LARGE;
import static java.nio.charset.StandardCharsets.UTF_8;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import cairn.http.resource.FileClient;
import cairn.http.resource.Refusal;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * The properties that clients set. They are in a named stream, so snapshots, mirrors and copies
 * have them: a u32 length, and then a {@code prop} element in UTF-8. One write replaces them all.
 */
public record DeadProperties(FileClient files) {
  private static final FileName STREAM = FileName.of("cairn.webdav");

  /** Each as XML. A user who may not read the file sees none, and nobody sees damaged ones. */
  public Map<QName, String> read(Attributes file) {
    Map<QName, String> properties = new LinkedHashMap<>();
    if (!file.traits().contains(Trait.HAS_STREAMS)) {
      return properties;
    }
    try {
      Handle streams = files.ask(new FileRequest.Streams(file.handle(), false)).handle();
      Attributes stream = files.ask(new FileRequest.Lookup(streams, STREAM, false)).file();
      ByteBuffer bytes =
          ByteBuffer.allocate((int) Math.min(stream.sizeBytes(), Integer.BYTES + Xml.MAX_BYTES));
      int afterLength =
          files.ask(new FileRequest.Read(stream.handle(), 0, bytes)).lengthBytes() - Integer.BYTES;
      if (afterLength > 0) {
        byte[] xml = new byte[Math.clamp(bytes.getInt(), 0, afterLength)];
        bytes.get(xml);
        for (Element element : Xml.children(Xml.parse(xml, "prop"))) {
          properties.put(Xml.nameOf(element), Xml.format(element, Xml.MAX_BYTES));
        }
      }
    } catch (Refusal refusal) {
      if (refusal.status() >= SC_INTERNAL_SERVER_ERROR || refusal.status() == Refusal.LOCKED) {
        throw refusal;
      }
    }
    return properties;
  }

  /** Replaces them all. The file's modification time is put back. */
  public void write(Attributes file, Collection<String> properties) {
    byte[] xml =
        ("<D:prop xmlns:D=\"DAV:\">" + String.join("", properties) + "</D:prop>").getBytes(UTF_8);
    if (xml.length > Xml.MAX_BYTES) {
      throw new Refusal(
          SC_REQUEST_ENTITY_TOO_LARGE,
          "a file's properties take at most " + Xml.MAX_BYTES + " bytes");
    }
    // What could not be read again would take the others with it.
    Xml.parse(xml, "prop");
    Handle streams = files.ask(new FileRequest.Streams(file.handle(), true)).handle();
    Handle stream =
        files
            .ask(
                new FileRequest.Create(
                    streams, STREAM, new NewFile.Regular(true), NewAttributes.NONE))
            .file()
            .handle();
    ByteBuffer bytes =
        ByteBuffer.allocate(Integer.BYTES + xml.length).putInt(xml.length).put(xml).flip();
    Reply.Change change = files.ask(new FileRequest.Write(stream, 0, bytes, true)).file();
    FileClient filer = files.asFiler();
    // If the size differs, another protocol has written meanwhile, and its time must stay.
    if (filer.ask(new FileRequest.GetAttributes(file.handle())).sizeBytes() == file.sizeBytes()) {
      NewAttributes time = NewAttributes.NONE.withTimes(null, file.modified());
      filer.askUnless(
          FileError.MISMATCH,
          new FileRequest.SetAttributes(file.handle(), time, change.after().changed()));
    }
  }
}
