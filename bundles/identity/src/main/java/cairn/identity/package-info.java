/**
 * Users and groups, their logins, and the mapping between Unix ids and SIDs.
 *
 * <p>Users and groups are in the node's settings, so they travel with the disks. Of a password only
 * its NT hash is kept, which NTLM needs whole, and that never leaves this bundle. The user {@code
 * admin} is uid 0 and belongs to the machine: its password is the home's {@code admin-password}.
 *
 * <p>A SID is computed from an id, with no table, so an ACL means the same on every filer and to
 * every protocol. Permissions are not checked here but behind {@code FileService}.
 */
@NullMarked
package cairn.identity;

import org.jspecify.annotations.NullMarked;
