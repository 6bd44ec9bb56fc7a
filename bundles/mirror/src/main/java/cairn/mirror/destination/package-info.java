/**
 * The destination of a mirror, which makes every decision.
 *
 * <pre>
 *   uninitialized ──first update──► snapmirrored ──break──► broken-off
 *                                        ▲                      │
 *                                        └────────resync────────┘
 * </pre>
 *
 * <p>An update has the source take a snapshot, the <em>target</em>, and then fetches one snapshot
 * at a time until it has that: for a volume each one after the newest that both have, for a qtree
 * only the target. Each step is noted in the relationship before it is taken and can be taken
 * again, so after a crash the same code simply runs from the top. Clients see the old copy until
 * one durable step, a volume's commit or a qtree's switch, shows them the new one.
 *
 * <p>Nothing here starts a thread or reads a socket. Callers see to it that one thread at a time
 * works on a relationship.
 */
@NullMarked
package cairn.mirror.destination;

import org.jspecify.annotations.NullMarked;
