/** The key and certificate of HTTPS. They belong to the machine, so they are in its home. */
@NullMarked
package cairn.http.tls;

import org.jspecify.annotations.NullMarked;
