package cairn.smb.call;

import cairn.smb.wire.FileId;
import io.netty.buffer.ByteBuf;

/**
 * The arguments of an IOCTL: MS-SMB2 2.2.31.
 *
 * @param file already resolved, if the request is related
 * @param output empty at first. What goes beyond {@code maxOutputBytes} is cut off, and the status
 *     is then BUFFER_OVERFLOW.
 */
public record Control(int code, FileId file, ByteBuf input, ByteBuf output, int maxOutputBytes) {}
