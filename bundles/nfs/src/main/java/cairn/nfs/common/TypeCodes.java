package cairn.nfs.common;

import cairn.api.fs.FileType;

/** The numbers of the kinds of file, which versions 3 and 4 share. */
public final class TypeCodes {
  private TypeCodes() {}

  public static int of(FileType type) {
    return switch (type) {
      case REGULAR -> 1;
      case DIRECTORY -> 2;
      case BLOCK_DEVICE -> 3;
      case CHARACTER_DEVICE -> 4;
      case SYMBOLIC_LINK -> 5;
      case SOCKET -> 6;
      case FIFO -> 7;
    };
  }
}
