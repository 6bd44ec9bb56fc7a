package cairn.http.resource;

import static jakarta.servlet.http.HttpServletResponse.SC_CONFLICT;
import static jakarta.servlet.http.HttpServletResponse.SC_FORBIDDEN;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.http.share.Share;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a URL in a share leads to.
 *
 * @param above the directories from its volume's root down to its own, if that exists
 * @param file null if nothing has the name
 * @param orphan whether not even its directory exists
 */
public record Resource(
    Location location, Share share, List<Handle> above, @Nullable Attributes file, boolean orphan) {
  public boolean exists() {
    return file != null;
  }

  public boolean isDirectory() {
    return file != null && file.type() == FileType.DIRECTORY;
  }

  public boolean isTop() {
    return file != null && file.handle().equals(share.top());
  }

  /** Its attributes, for a request that needs it to exist. */
  public Attributes existing() {
    if (file == null) {
      throw Refusal.of(FileError.NOT_FOUND);
    }
    return file;
  }

  public Handle handle() {
    return existing().handle();
  }

  /** The directory in which its name is to be made, changed or removed. */
  public Handle directory() {
    if (orphan) {
      throw new Refusal(SC_CONFLICT, "the directory above it does not exist");
    }
    if (isTop()) {
      throw new Refusal(SC_FORBIDDEN, "it is the top of a share");
    }
    return above.getLast();
  }

  public FileName name() {
    return location.name();
  }

  public String href() {
    return location.href(isDirectory());
  }

  /** An entry of this directory. */
  public Resource child(FileName name, @Nullable Attributes attributes) {
    return new Resource(
        location.child(name),
        share,
        Stream.concat(above.stream(), Stream.of(handle())).toList(),
        attributes,
        false);
  }

  /** The same URL, once it leads to another file or none. */
  public Resource with(@Nullable Attributes attributes) {
    return new Resource(location, share, above, attributes, orphan);
  }

  /** Refuses a change through a read-only share, or to a snapshot. */
  public Resource writable() {
    if (share.readOnly() || (file == null ? above.getLast() : file.handle()).snapshotId() != 0) {
      throw Refusal.of(FileError.READ_ONLY);
    }
    return this;
  }

  /** A strong validator: it differs after every change, and for every other file. */
  public String etag() {
    return "\"%x-%x\"".formatted(handle().generation(), existing().change());
  }
}
