package cairn.nfs.v4.op;

import cairn.api.fs.FileName;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileService;
import cairn.api.fs.FileType;
import cairn.api.fs.NewFile;
import cairn.nfs.common.TypeCodes;
import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.attribute.Settings;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;
import java.util.Arrays;

/** CREATE (RFC 8881 section 18.4), for all but regular files. */
record Create(NewFile what, FileName name, Settings settings) implements Operation {
  static Create read(Arguments arguments) {
    XdrReader in = arguments.in();
    int code = in.readInt();
    FileType type =
        Arrays.stream(FileType.values())
            .filter(one -> TypeCodes.of(one) == code)
            .findAny()
            .orElseThrow(Status.BADTYPE::refusal);
    NewFile what =
        switch (type) {
          case REGULAR -> throw Status.BADTYPE.refusal();
          case DIRECTORY -> new NewFile.Directory();
          case SYMBOLIC_LINK -> new NewFile.SymbolicLink(readTarget(in));
          case BLOCK_DEVICE, CHARACTER_DEVICE -> new NewFile.Special(type, in.readLong());
          case FIFO, SOCKET -> new NewFile.Special(type, 0);
        };
    return new Create(what, Fields.readName(in), arguments.readSettings());
  }

  private static byte[] readTarget(XdrReader in) {
    int lengthBytes = in.readLength();
    Status.NAMETOOLONG.unless(lengthBytes <= FileService.MAX_LINK_TARGET_BYTES);
    return in.readFixed(lengthBytes);
  }

  @Override
  public void run(Compound compound) {
    Place.Exported directory = compound.cursor.writable();
    var request = new FileRequest.Create(directory.file(), name, what, settings.values());
    compound.answer(
        compound.files().submit(compound.onceOnly(directory), request),
        made -> {
          Fields.writeChange(compound.out(), made.directory());
          settings.named().write(compound.out());
          compound.cursor.moveTo(directory.at(made.file().handle()));
        });
  }
}
