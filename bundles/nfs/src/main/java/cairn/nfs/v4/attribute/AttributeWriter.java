package cairn.nfs.v4.attribute;

import cairn.api.fs.Attributes;
import cairn.api.fs.FileName;
import cairn.api.fs.FileService;
import cairn.api.fs.Reply;
import cairn.nfs.common.TypeCodes;
import cairn.nfs.rpc.XdrWriter;
import cairn.nfs.v4.namespace.Place;
import cairn.nfs.v4.wire.Bitmap;
import cairn.nfs.v4.wire.Fields;
import cairn.nfs.v4.wire.Status;

/** Encodes {@code fattr4}. */
public record AttributeWriter(int minorVersion, int leaseSeconds) {
  /** The most that all attributes but the ACL take. */
  public static final int MAX_BYTES = 512;

  private static final int BLOCK_BYTES = 4096;
  private static final int PERSISTENT = 0;
  private static final int MONOTONIC = 0;
  private static final int ALL_KINDS_OF_ENTRY = 0xf;
  private static final int CONTAINS_NON_UTF8 = 1;

  /** The most that some attributes take. */
  public static int maxBytes(Bitmap wanted) {
    return MAX_BYTES + (Attribute.ACL.isIn(wanted) ? Acls.MAX_BYTES : 0);
  }

  /** What a listing can say of each entry without a request for each. */
  public static Bitmap listable(Bitmap wanted) {
    return wanted.without(Attribute.OF_SPACE).without(Attribute.of(Attribute.ACL));
  }

  /** Writes those of the wanted attributes that are supported, after a bitmap of them. */
  public void write(XdrWriter out, Description description, Bitmap wanted) {
    Bitmap given = wanted.and(Attribute.supported(minorVersion));
    given.write(out);
    int lengthAt = out.lengthBytes();
    writeValues(out.writeInt(0), description, given);
    out.setInt(lengthAt, out.lengthBytes() - lengthAt - Integer.BYTES);
  }

  /** Writes supported attributes alone. */
  public void writeValues(XdrWriter out, Description description, Bitmap given) {
    for (Attribute attribute : Attribute.ALL) {
      if (attribute.isIn(given)) {
        writeValue(out, attribute, description);
      }
    }
  }

  private void writeValue(XdrWriter out, Attribute attribute, Description description) {
    Attributes file = description.file();
    Reply.Space space = description.space();
    switch (attribute) {
      case SUPPORTED_ATTRS -> Attribute.supported(minorVersion).write(out);
      case SUPPATTR_EXCLCREAT -> Attribute.SETTABLE.write(out);
      case TYPE -> out.writeInt(TypeCodes.of(file.type()));
      case FH_EXPIRE_TYPE -> out.writeInt(PERSISTENT);
      case CHANGE -> out.writeLong(file.change());
      case SIZE -> out.writeLong(file.sizeBytes());
      case LINK_SUPPORT,
          SYMLINK_SUPPORT,
          CANSETTIME,
          CASE_PRESERVING,
          CHOWN_RESTRICTED,
          HOMOGENEOUS,
          NO_TRUNC ->
          out.writeBoolean(true);
      case NAMED_ATTR, UNIQUE_HANDLES, CASE_INSENSITIVE -> out.writeBoolean(false);
      case FSID -> {
        boolean pseudo = description.place() instanceof Place.Pseudo;
        out.writeLong(pseudo ? 0 : file.handle().volumeId()).writeLong(file.handle().snapshotId());
      }
      case LEASE_TIME -> out.writeInt(leaseSeconds);
      case RDATTR_ERROR -> out.writeInt(Status.OK.code());
      case ACL -> Acls.write(out, description.acl(), file);
      case ACLSUPPORT -> out.writeInt(ALL_KINDS_OF_ENTRY);
      case FILEHANDLE -> out.writeOpaque(description.place().toBytes());
      case FILEID -> out.writeLong(description.fileId());
      case MOUNTED_ON_FILEID -> out.writeLong(description.mountedOnFileId());
      case FILES_AVAIL, FILES_FREE -> out.writeLong(space == null ? 0 : space.availableFiles());
      case FILES_TOTAL -> out.writeLong(space == null ? 0 : space.totalFiles());
      case SPACE_AVAIL, SPACE_FREE -> out.writeLong(space == null ? 0 : space.availableBytes());
      case SPACE_TOTAL -> out.writeLong(space == null ? 0 : space.totalBytes());
      case SPACE_USED -> out.writeLong(file.usedBytes());
      case MAXFILESIZE -> out.writeLong(FileService.MAX_FILE_BYTES);
      case MAXLINK -> out.writeInt(FileService.MAX_LINKS);
      case MAXNAME -> out.writeInt(FileName.MAX_CHARACTERS);
      case MAXREAD, MAXWRITE -> out.writeLong(FileService.MAX_TRANSFER_BYTES);
      case MODE -> out.writeInt(file.mode());
      case NUMLINKS -> out.writeInt(file.links());
      case OWNER -> out.writeString(Integer.toUnsignedString(file.uid()));
      case OWNER_GROUP -> out.writeString(Integer.toUnsignedString(file.gid()));
      case RAWDEV -> out.writeLong(file.device());
      case TIME_ACCESS -> Fields.writeTime(out, file.accessed());
      case TIME_CREATE -> Fields.writeTime(out, file.created());
      case TIME_METADATA -> Fields.writeTime(out, file.changed());
      case TIME_MODIFY -> Fields.writeTime(out, file.modified());
      case TIME_DELTA -> out.writeLong(0).writeInt(1);
      case FS_CHARSET_CAP -> out.writeInt(CONTAINS_NON_UTF8);
      case CLONE_BLKSIZE -> out.writeInt(BLOCK_BYTES);
      case CHANGE_ATTR_TYPE -> out.writeInt(MONOTONIC);
      case TIME_ACCESS_SET, TIME_MODIFY_SET -> throw Status.INVAL.refusal();
    }
  }
}
