/**
 * Signing and encryption: MS-SMB2 3.1.4. The JDK does the arithmetic, with the processor's AES
 * instructions, which Bouncy Castle does not use. It lacks the modes CMAC and CCM, which are put
 * together here from its CBC and CTR. An object belongs to one event loop.
 */
@NullMarked
package cairn.smb.crypto;

import org.jspecify.annotations.NullMarked;
