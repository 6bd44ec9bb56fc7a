/** QUERY_DIRECTORY and QUERY_INFO, with the information classes of MS-FSCC 2.4 and 2.5. */
@NullMarked
package cairn.smb.query;

import org.jspecify.annotations.NullMarked;
