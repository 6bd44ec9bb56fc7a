package cairn.mirror.protocol;

import cairn.api.fs.FileName;
import cairn.api.fs.VolumePath;

/**
 * A volume or a qtree, by name.
 *
 * @param qtree empty for the whole volume
 */
public record Place(String volume, String qtree) {
  public Place {
    Limits.text(volume, FileName.MAX_CHARACTERS);
    Limits.text(qtree, FileName.MAX_BYTES);
  }

  /** Reads {@code vol0}, {@code /vol/vol0} or {@code /vol/vol0/q}. */
  public static Place parse(String text) {
    VolumePath path = VolumePath.parseNameOrPath(text);
    if (path.volume().isEmpty() || path.volume().contains("/") || path.names().size() > 1) {
      throw new IllegalArgumentException(
          "'" + text + "' is neither a volume, such as vol0, nor a qtree, such as /vol/vol0/q");
    }
    return new Place(path.volume(), path.names().isEmpty() ? "" : path.names().get(0).toString());
  }

  public boolean isQtree() {
    return !qtree.isEmpty();
  }

  @Override
  public String toString() {
    return isQtree() ? "/vol/" + volume + "/" + qtree : volume;
  }
}
