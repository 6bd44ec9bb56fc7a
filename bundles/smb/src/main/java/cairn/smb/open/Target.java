package cairn.smb.open;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;

/**
 * A file or a stream that has been found.
 *
 * @param base the file of a stream; otherwise the same as {@code file}
 */
public record Target(Place place, Attributes file, Handle base) {
  public Target(Place place, Attributes file) {
    this(place, file, file.handle());
  }

  public boolean isDirectory() {
    return file.type() == FileType.DIRECTORY;
  }

  public boolean isStream() {
    return place.stream() != null;
  }
}
