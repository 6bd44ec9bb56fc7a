/**
 * Names as SMB clients write them: paths, streams, wildcards, and the spelling of what Windows
 * forbids. Nothing here touches a file.
 *
 * <p>A path is parsed once, into names that cannot be {@code .} or {@code ..} and hold no
 * separator. Since the server follows no symbolic link either, a walk from the top of a share can
 * only go down.
 */
@NullMarked
package cairn.smb.name;

import org.jspecify.annotations.NullMarked;
