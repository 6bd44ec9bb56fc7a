package cairn.mirror.qtree;

import static cairn.mirror.qtree.Records.require;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewFile;
import cairn.api.fs.Trait;
import cairn.mirror.stream.BadStreamException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Applies part one of a stream: afterwards every file exists and has its names. */
final class DirectoryStage {
  /** What each kind of frame does with a name. */
  private interface Step {
    void apply(@Nullable Handle directory, Name name) throws BadStreamException;
  }

  /** How each kind of frame finds a directory. */
  private interface Finder {
    @Nullable Handle find(FileId directory) throws BadStreamException;
  }

  private record Name(FileType type, FileId source, FileName name) {
    static Name read(byte tag, ByteBuffer from) throws BadStreamException {
      return new Name(Records.type(tag), Records.id(from), Records.name(from));
    }
  }

  private final Site site;
  private final InodeMap map;
  private final Purgatory purgatory;

  DirectoryStage(Site site, InodeMap map) {
    this.site = site;
    this.map = map;
    purgatory = new Purgatory(site);
  }

  /** Learns the source's inodes, by looking its names up in an equal tree. */
  void learn(ByteBuffer records) throws BadStreamException {
    forEachName(
        records,
        map::present,
        (directory, name) -> {
          Attributes copy = directory == null ? null : site.find(directory, name.name());
          if (copy == null || copy.type() != name.type()) {
            throw new BadStreamException("the stream's base has a file that the qtree lacks");
          }
          map.put(name.source(), copy.handle());
        });
  }

  void delete(ByteBuffer records) throws BadStreamException {
    while (records.hasRemaining()) {
      map.markDeleted(Records.id(records));
    }
  }

  void remove(ByteBuffer records) throws BadStreamException {
    Handle directory = null;
    boolean streams = false;
    while (records.hasRemaining()) {
      byte tag = records.get();
      if (tag == Records.DIRECTORY_TAG || tag == Records.STREAMS_TAG) {
        streams = tag == Records.STREAMS_TAG;
        directory = formerDirectory(Records.id(records), streams);
      } else {
        remove(directory, Name.read(tag, records), streams);
      }
    }
  }

  void add(ByteBuffer records) throws BadStreamException {
    forEachName(
        records,
        this::directory,
        (directory, name) -> {
          if (directory == null) {
            throw new BadStreamException("the stream has a name without a directory");
          }
          add(directory, name, Records.newFile(records, name.type()));
        });
  }

  /** Deletes what has not been given a name again. */
  void end() {
    purgatory.purge();
  }

  /** Whatever has the name loses it. If that is a newer file, its name is about to be added. */
  private void remove(@Nullable Handle directory, Name name, boolean stream) {
    Attributes file = directory == null ? null : site.find(directory, name.name());
    if (directory == null || file == null) {
      return;
    }
    boolean deleted = new InodeMap.Copy(file.handle(), true).equals(map.get(name.source()));
    if (stream || (deleted && file.type() != FileType.DIRECTORY)) {
      site.call(new FileRequest.Remove(directory, name.name(), false));
    } else {
      purgatory.take(directory, name.name(), file);
    }
  }

  private void add(Handle directory, Name name, NewFile what) throws BadStreamException {
    Attributes copy = existing(name.source());
    if (copy == null) {
      map.put(name.source(), create(directory, name.name(), what));
      return;
    }
    Handle file = copy.handle();
    require(copy.type() == name.type(), "changes the type of a file");
    require(!file.equals(site.top()), "moves the top of the qtree");
    Attributes holder = site.find(directory, name.name());
    if (holder != null && holder.handle().equals(file)) {
      return;
    }
    if (holder != null) {
      purgatory.take(directory, name.name(), holder);
    }
    if (purgatory.release(file, directory, name.name())) {
      return;
    }
    if (name.type() != FileType.DIRECTORY) {
      site.call(new FileRequest.Link(directory, name.name(), file));
      return;
    }
    // An earlier attempt gave it this name, in a parent that the map has lost.
    Handle parent = site.parent(file);
    Attributes there = site.find(parent, name.name());
    require(there != null && there.handle().equals(file), "gives a directory two names");
    site.call(new FileRequest.Rename(parent, name.name(), directory, name.name()));
  }

  private Handle create(Handle directory, FileName name, NewFile what) {
    try {
      return site.create(directory, name, what);
    } catch (FileException refusal) {
      Attributes holder = refusal.error() == FileError.EXISTS ? site.find(directory, name) : null;
      if (holder == null) {
        throw refusal;
      }
      purgatory.take(directory, name, holder);
      return site.create(directory, name, what);
    }
  }

  /** One that an earlier attempt has finished with may be gone. */
  private @Nullable Handle formerDirectory(FileId source, boolean ofStreams) {
    InodeMap.Copy copy = map.get(source);
    Attributes file = copy == null ? null : site.find(copy.file());
    if (file == null || (ofStreams && !file.traits().contains(Trait.HAS_STREAMS))) {
      return null;
    }
    return (ofStreams ? site.call(new FileRequest.Streams(file.handle(), false)) : file).handle();
  }

  private Handle directory(FileId source) {
    Attributes copy = existing(source);
    if (copy != null) {
      return copy.handle();
    }
    Handle made = purgatory.newDirectory();
    map.put(source, made);
    return made;
  }

  private @Nullable Attributes existing(FileId source) {
    Handle copy = map.present(source);
    return copy == null ? null : site.find(copy);
  }

  private static void forEachName(ByteBuffer records, Finder finder, Step step)
      throws BadStreamException {
    Handle directory = null;
    while (records.hasRemaining()) {
      byte tag = records.get();
      if (tag == Records.DIRECTORY_TAG) {
        directory = finder.find(Records.id(records));
      } else {
        step.apply(directory, Name.read(tag, records));
      }
    }
  }
}
