/** The bundle's services, over the aggregates that this node has mounted. */
@NullMarked
package cairn.fs.service;

import org.jspecify.annotations.NullMarked;
