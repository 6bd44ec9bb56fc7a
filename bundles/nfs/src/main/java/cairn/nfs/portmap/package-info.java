/**
 * The portmapper (RFC 1833): version 2, and the queries of RPCBIND versions 3 and 4. It tells
 * clients where the filer's own programs are. It registers no others and forwards no calls.
 */
@NullMarked
package cairn.nfs.portmap;

import org.jspecify.annotations.NullMarked;
