/** The {@code cifs} commands of the shell. */
@NullMarked
package cairn.smb.admin;

import org.jspecify.annotations.NullMarked;
