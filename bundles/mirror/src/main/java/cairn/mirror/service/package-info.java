/**
 * Mirrors that look after themselves. Once a second, each relationship is asked whether it owes
 * work, is due by its schedule, or lags. A failed attempt is made again after 1, 2, 4 and at most
 * 30 seconds. Nothing here is durable: what is owed is in the relationship.
 */
@NullMarked
package cairn.mirror.service;

import org.jspecify.annotations.NullMarked;
