package cairn.mirror.qtree;

import cairn.api.fs.Attributes;
import cairn.api.fs.Caller;
import cairn.api.fs.FileError;
import cairn.api.fs.FileException;
import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.Handle;
import cairn.api.fs.NewAttributes;
import cairn.api.fs.NewFile;
import cairn.api.storage.Qtrees;
import cairn.api.storage.StorageException;
import cairn.mirror.engine.Host;
import org.jspecify.annotations.Nullable;

/**
 * A qtree that a mirror writes, and the mirror's requests there. Each is waited for, and a refusal
 * is a {@link FileException}.
 */
record Site(Host host, Caller caller, int qtree, Handle top) {
  private static final FileName PARENT = FileName.of("..");

  static Site of(Host host, long volumeId, int qtree) {
    return new Site(host, Caller.MIRROR, qtree, top(host, volumeId, qtree));
  }

  /** The same, for work that must not fail for lack of room. */
  Site undoing() {
    return new Site(host, Caller.UNDOING, qtree, top);
  }

  static Handle top(Host host, long volumeId, int qtree) {
    return host.qtrees().list(volumeId).stream()
        .filter(candidate -> candidate.id() == qtree)
        .map(Qtrees.Qtree::root)
        .findAny()
        .orElseThrow(() -> new StorageException("the qtree no longer exists"));
  }

  long volumeId() {
    return top.volumeId();
  }

  <R> R call(FileRequest<R> request) {
    return host.call(caller, request);
  }

  /** Null if the file is gone. */
  @Nullable Attributes find(Handle file) {
    try {
      return call(new FileRequest.GetAttributes(file));
    } catch (FileException refusal) {
      tolerate(refusal, FileError.STALE);
      return null;
    }
  }

  /** Null if the directory has no such name. */
  @Nullable Attributes find(Handle directory, FileName name) {
    try {
      return call(new FileRequest.Lookup(directory, name, false)).file();
    } catch (FileException refusal) {
      tolerate(refusal, FileError.NOT_FOUND);
      return null;
    }
  }

  Handle parent(Handle directory) {
    return call(new FileRequest.Lookup(directory, PARENT, false)).file().handle();
  }

  Handle create(Handle directory, FileName name, NewFile what) {
    return call(new FileRequest.Create(directory, name, what, NewAttributes.NONE)).file().handle();
  }

  Handle findOrCreate(Handle directory, FileName name, NewFile what) {
    Attributes found = find(directory, name);
    return found == null ? create(directory, name, what) : found.handle();
  }

  void resize(Handle file, long sizeBytes) {
    call(new FileRequest.SetAttributes(file, NewAttributes.NONE.withSize(sizeBytes), null));
  }

  /** Throws any refusal but one. */
  static void tolerate(FileException refusal, FileError expected) {
    if (refusal.error() != expected) {
      throw refusal;
    }
  }
}
