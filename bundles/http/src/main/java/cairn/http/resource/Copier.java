package cairn.http.resource;

import static jakarta.servlet.http.HttpServletResponse.SC_CONFLICT;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.fs.Reply;
import cairn.api.fs.Right;
import cairn.api.fs.Trait;

/**
 * Copies a file or a tree to a new name, with its modes and named streams. Within a volume, large
 * files share their blocks. Devices, sockets and FIFOs are refused.
 */
public record Copier(FileClient files) {
  /** Sharing may have to wait for a consistency point, which a smaller file is not worth. */
  private static final long MIN_SHARED_BYTES = 1 << 20;

  private static final int ACCESS_BITS = 0777;

  /** The copy of a read-only file or directory must be possible to fill. */
  private static final int OWNER_BITS = 0600;

  /** A directory gets its entries only if {@code deep}. */
  public void copy(Attributes source, Handle directory, FileName name, boolean deep) {
    copy(source, directory, name, deep, 0);
  }

  private void copy(Attributes source, Handle directory, FileName name, boolean deep, int depth) {
    if (depth > Location.MAX_DEPTH) {
      throw new Refusal(SC_FORBIDDEN, "the tree has more than " + Location.MAX_DEPTH + " levels");
    }
    int mode = source.mode() & ACCESS_BITS;
    Handle copy =
        switch (source.type()) {
          case REGULAR ->
              copyFile(source, directory, name, NewAttributes.NONE.withMode(mode | OWNER_BITS));
          case DIRECTORY ->
              make(
                  directory,
                  name,
                  new NewFile.Directory(),
                  NewAttributes.NONE.withMode(mode | 0700));
          case SYMBOLIC_LINK -> {
            byte[] target = files.ask(new FileRequest.ReadLink(source.handle())).target();
            yield make(directory, name, new NewFile.SymbolicLink(target), NewAttributes.NONE);
          }
          default ->
              throw new Refusal(SC_FORBIDDEN, "a device, a socket or a FIFO cannot be copied");
        };
    if (source.traits().contains(Trait.HAS_STREAMS)) {
      Handle from = files.ask(new FileRequest.Streams(source.handle(), false)).handle();
      Handle to = files.ask(new FileRequest.Streams(copy, true)).handle();
      files
          .list(from, false)
          .forEach(
              stream ->
                  copyBytes(
                      known(stream).handle(),
                      make(to, stream.name(), new NewFile.Regular(false), NewAttributes.NONE)));
    }
    if (deep && source.type() == FileType.DIRECTORY) {
      files
          .list(source.handle(), false)
          .filter(entry -> !Draft.isDraft(entry.name()))
          .forEach(entry -> copy(known(entry), copy, entry.name(), true, depth + 1));
    }
  }

  private Handle copyFile(
      Attributes source, Handle directory, FileName name, NewAttributes attributes) {
    files.require(source.handle(), Right.READ);
    Handle copy = make(directory, name, new NewFile.Regular(false), attributes);
    if (source.sizeBytes() >= MIN_SHARED_BYTES
        && source.handle().volumeId() == directory.volumeId()) {
      files.ask(new FileRequest.CloneContents(copy, source.handle()));
    } else {
      copyBytes(source.handle(), copy);
    }
    return copy;
  }

  /** Holes stay holes. */
  private void copyBytes(Handle file, Handle copy) {
    Attributes source = files.ask(new FileRequest.GetAttributes(file));
    var contents = new Contents(files, copy);
    long sizeBytes = source.sizeBytes();
    long endBytes = 0;
    try (var buffer = new Buffer(sizeBytes)) {
      for (long at = nextData(source, 0); at < sizeBytes; at = nextData(source, endBytes)) {
        int lengthBytes =
            files
                .ask(new FileRequest.Read(source.handle(), at, buffer.first(sizeBytes - at)))
                .lengthBytes();
        if (lengthBytes == 0) {
          break;
        }
        contents.skipTo(at);
        contents.append(buffer.first(lengthBytes));
        endBytes = at + lengthBytes;
      }
    }
    if (files.ask(new FileRequest.GetAttributes(file)).change() != source.change()) {
      throw new Refusal(SC_CONFLICT, "a file changed while it was copied");
    }
    if (endBytes < sizeBytes) {
      files.ask(new FileRequest.SetAttributes(copy, NewAttributes.NONE.withSize(sizeBytes), null));
    }
    contents.commit();
  }

  private long nextData(Attributes source, long offsetBytes) {
    return Math.max(
        offsetBytes, files.ask(new FileRequest.Seek(source.handle(), offsetBytes, false)));
  }

  private Handle make(Handle directory, FileName name, NewFile what, NewAttributes attributes) {
    return files.ask(new FileRequest.Create(directory, name, what, attributes)).file().handle();
  }

  private static Attributes known(Reply.Entry entry) {
    Attributes file = entry.attributes();
    if (file == null) {
      throw Refusal.of(FileError.ACCESS_DENIED);
    }
    return file;
  }
}
