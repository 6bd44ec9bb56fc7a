package cairn.mirror.qtree;

import static cairn.mirror.qtree.Records.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.mirror.stream.BadStreamException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Gives files that exist by now their ACLs, named streams, data, holes and attributes.
 *
 * @param originId in a roll-back, the snapshot whose blocks files are given; otherwise 0
 */
record FileStage(Site site, InodeMap map, long originId) {
  void applyAcls(ByteBuffer records) throws BadStreamException {
    while (records.hasRemaining()) {
      Handle file = file(records);
      NewAttributes values = NewAttributes.NONE.withAcl(AclRecords.read(records));
      site.call(new FileRequest.SetAttributes(file, values, null));
    }
  }

  void applyStreams(ByteBuffer records) throws BadStreamException {
    Handle stream = null;
    while (records.hasRemaining()) {
      byte tag = records.get();
      if (tag == Records.FILE_TAG) {
        Handle streams = site.call(new FileRequest.Streams(file(records), true)).handle();
        stream = site.create(streams, Records.name(records), new NewFile.Regular(true));
      } else if (tag == Records.SIZE_TAG) {
        site.resize(subject(stream), Records.extent(records));
      } else {
        applyRange(tag, subject(stream), records);
      }
    }
  }

  void apply(ByteBuffer records) throws BadStreamException {
    Handle file = null;
    Handle original = null;
    while (records.hasRemaining()) {
      byte tag = records.get();
      if (tag == Records.FILE_TAG) {
        FileId source = Records.id(records);
        file = subject(map.present(source));
        original = originId == 0 ? null : source.in(site.volumeId(), originId);
      } else if (tag == Records.ATTRIBUTES_TAG) {
        Attributes wanted = Records.attributes(records, subject(file));
        if (original != null && wanted.type() == FileType.REGULAR) {
          site.call(new FileRequest.CloneContents(wanted.handle(), original));
        }
        complete(wanted);
      } else {
        applyRange(tag, subject(file), records);
      }
    }
  }

  private Handle file(ByteBuffer records) throws BadStreamException {
    return subject(map.present(Records.id(records)));
  }

  private static Handle subject(@Nullable Handle file) throws BadStreamException {
    if (file == null) {
      throw new BadStreamException("the stream changes a file that the qtree does not have");
    }
    return file;
  }

  private void applyRange(byte tag, Handle file, ByteBuffer records) throws BadStreamException {
    switch (tag) {
      case Records.DATA_TAG -> write(file, records);
      case Records.HOLE_TAG ->
          site.call(new FileRequest.Punch(file, Records.extent(records), Records.extent(records)));
      default -> throw new BadStreamException("the stream has an unknown kind of record");
    }
  }

  private void write(Handle file, ByteBuffer records) throws BadStreamException {
    long offsetBytes = Records.extent(records);
    long lengthBytes = Records.extent(records);
    require(lengthBytes <= records.remaining(), "has data that is cut short");
    for (long done = 0; done < lengthBytes; done += FileService.MAX_TRANSFER_BYTES) {
      int length = (int) Math.min(lengthBytes - done, FileService.MAX_TRANSFER_BYTES);
      ByteBuffer data = records.slice(records.position(), length);
      site.call(new FileRequest.Write(file, offsetBytes + done, data, false));
      records.position(records.position() + length);
    }
  }

  /** Data has mostly given a file its size already, so that is set only if it turns out wrong. */
  private void complete(Attributes wanted) throws BadStreamException {
    var copy = new FileRequest.CopyAttributes(wanted.handle(), wanted);
    Attributes now = site.call(copy).after();
    require(
        now.type() == wanted.type() && now.links() == wanted.links(),
        "does not fit the qtree: a file has another type or another number of names");
    if (now.type() == FileType.REGULAR && now.sizeBytes() != wanted.sizeBytes()) {
      site.resize(wanted.handle(), wanted.sizeBytes());
      site.call(copy);
    }
  }
}
