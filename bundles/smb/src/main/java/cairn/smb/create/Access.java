package cairn.smb.create;

import static cairn.api.fs.AccessMask.APPEND_DATA;
import static cairn.api.fs.AccessMask.DELETE;
import static cairn.api.fs.AccessMask.WRITE_DATA;
import static cairn.smb.wire.SmbException.require;

import cairn.api.fs.AccessMask;
import cairn.api.fs.Attributes;
import cairn.api.fs.FileRequest;
import cairn.api.fs.FileType;
import cairn.api.fs.Handle;
import cairn.api.fs.Reply;
import cairn.api.fs.Trait;
import cairn.smb.call.SmbRequest;
import cairn.smb.open.FileFacts;
import cairn.smb.open.Place;
import cairn.smb.security.Descriptors;
import cairn.smb.wire.NtStatus;

/**
 * The access that a CREATE asks for, and what it gets: MS-FSA 2.1.5.1.2.1.
 *
 * <p>Root is held to a file's ACL, as an administrator is on Windows. Like one, it may always ask
 * for the rights to change that ACL, and passes it altogether when it opens for backup.
 */
final class Access {
  private static final int MAXIMUM_ALLOWED = 0x0200_0000;
  private static final int SECURITY =
      AccessMask.READ_ACL | AccessMask.WRITE_ACL | AccessMask.WRITE_OWNER;
  private static final int READING =
      AccessMask.specific(AccessMask.GENERIC_READ | AccessMask.GENERIC_EXECUTE);
  private static final int CHANGING = AccessMask.ALL & ~READING;

  private final CreateRequest create;
  private final int shareAllows;
  private final boolean root;
  private final boolean stream;
  private final int named;

  Access(SmbRequest request, CreateRequest create, boolean stream) {
    this.create = create;
    this.stream = stream;
    shareAllows = request.tree().maximalAccess();
    root = request.session().credentials().uid() == 0;
    named = AccessMask.specific(create.desiredAccess()) & ~MAXIMUM_ALLOWED;
    int known = AccessMask.ALL | Descriptors.ACCESS_SYSTEM_SECURITY;
    require((named & ~known) == 0, NtStatus.ACCESS_DENIED);
    require(root || (named & ~AccessMask.ALL) == 0, NtStatus.PRIVILEGE_NOT_HELD);
    require((named & AccessMask.ALL & ~shareAllows) == 0, NtStatus.ACCESS_DENIED);
  }

  FileRequest.GetRights question(Handle file, Place place) {
    Handle directory = place.steps().isEmpty() ? null : place.steps().getLast().directory();
    return new FileRequest.GetRights(file, !create.has(CreateRequest.BACKUP_INTENT), directory);
  }

  /** All that an open of a file could have. Without an ACL, whoever may read it may run it. */
  int maximal(Reply.Rights rights) {
    Attributes file = rights.attributes();
    int mask = rights.mask() & shareAllows & (rights.writable() ? AccessMask.ALL : READING);
    if (stream && (mask & WRITE_DATA) == 0) {
      // A stream is part of the file under all its names, so no directory can allow its removal.
      mask &= ~DELETE;
    }
    if (file.type() == FileType.DIRECTORY) {
      return mask;
    }
    if (!file.traits().contains(Trait.HAS_ACL) && (mask & AccessMask.READ_DATA) != 0) {
      mask |= AccessMask.EXECUTE;
    }
    return FileFacts.has(file, FileFacts.READ_ONLY) ? mask & ~(WRITE_DATA | APPEND_DATA) : mask;
  }

  /**
   * What an open of a file that exists gets.
   *
   * @param writes whether the CREATE itself empties the file, or adds a stream to it
   */
  int toExisting(Reply.Rights rights, boolean writes) {
    int needed = named | (writes ? WRITE_DATA : 0);
    require(rights.writable() || (needed & CHANGING) == 0, NtStatus.MEDIA_WRITE_PROTECTED);
    int maximal = maximal(rights);
    int always =
        AccessMask.SYNCHRONIZE | (root ? SECURITY | Descriptors.ACCESS_SYSTEM_SECURITY : 0);
    require((needed & ~(maximal | always)) == 0, NtStatus.ACCESS_DENIED);
    return granted(maximal, rights.attributes().dosAttributes());
  }

  /** Whoever makes a file gets what it asks for, whatever the file's permissions come to be. */
  int toNew() {
    require((shareAllows & WRITE_DATA) != 0, NtStatus.ACCESS_DENIED);
    return granted(shareAllows, create.attributes());
  }

  private int granted(int maximal, int attributes) {
    int granted = named | ((create.desiredAccess() & MAXIMUM_ALLOWED) == 0 ? 0 : maximal);
    if (create.has(CreateRequest.DELETE_ON_CLOSE)) {
      require((granted & DELETE) != 0, NtStatus.ACCESS_DENIED);
      require((attributes & FileFacts.READ_ONLY) == 0, NtStatus.CANNOT_DELETE);
    }
    return granted;
  }
}
