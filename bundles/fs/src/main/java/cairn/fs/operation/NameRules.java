package cairn.fs.operation;

import static cairn.fs.operation.Context.require;

import cairn.api.fs.FileError;
import cairn.api.fs.FileName;
import cairn.fs.directory.Utf8;

/** Which names are legal. */
final class NameRules {
  static final FileName DOT = FileName.of(".");
  static final FileName DOT_DOT = FileName.of("..");

  private NameRules() {}

  static void check(Context context, FileName name) {
    require(name.lengthBytes() > 0, FileError.BAD_NAME);
    require(name.lengthBytes() <= FileName.MAX_BYTES, FileError.NAME_TOO_LONG);
    byte[] bytes = name.bytes();
    for (int at = name.isHidden() && context.role() == Role.MIRROR ? 1 : 0;
        at < bytes.length;
        at++) {
      require(bytes[at] != '/' && bytes[at] != 0, FileError.BAD_NAME);
    }
    require(
        bytes.length <= FileName.MAX_CHARACTERS
            || Utf8.characters(bytes) <= FileName.MAX_CHARACTERS,
        FileError.NAME_TOO_LONG);
  }

  /** Checks a name that is to be added or removed. Those that every directory has cannot be. */
  static void checkEntry(Context context, FileName name, FileError ifDots) {
    check(context, name);
    require(!name.equals(DOT) && !name.equals(DOT_DOT), ifDots);
    require(!name.equals(FileName.SNAPSHOTS), ifDots);
  }
}
