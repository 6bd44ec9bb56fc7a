/** The {@code lun}, {@code igroup} and {@code iscsi} commands. */
@NullMarked
package cairn.iscsi.command;

import org.jspecify.annotations.NullMarked;
