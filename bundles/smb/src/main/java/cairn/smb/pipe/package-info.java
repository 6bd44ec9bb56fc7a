/**
 * The share {@code IPC$}, with the one pipe by which clients list the shares: {@code srvsvc}
 * (MS-SRVS), over connection-oriented DCE/RPC (C706, chapter 12) in little-endian NDR.
 */
@NullMarked
package cairn.smb.pipe;

import org.jspecify.annotations.NullMarked;
