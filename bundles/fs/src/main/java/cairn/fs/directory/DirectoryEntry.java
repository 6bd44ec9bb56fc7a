package cairn.fs.directory;

import cairn.api.fs.FileName;
import cairn.api.fs.FileType;

/**
 * One name.
 *
 * @param cookie the entry's byte offset in its directory
 */
public record DirectoryEntry(FileName name, long inode, FileType type, long cookie) {}
