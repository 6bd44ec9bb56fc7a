/**
 * A plain model of what the filer stores, and random operations that hold the filer to it.
 *
 * <p>An {@link cairn.testkit.model.Operation} says four things about one request: why it must be
 * refused, what it does to the {@link cairn.testkit.model.Model}, what its reply must say, and
 * which parts of the model it relies on or changes. A {@link cairn.testkit.model.Client} keeps
 * several in flight, but only those whose {@link cairn.testkit.model.Claim}s do not conflict. They
 * commute, so the model need not know in which order they took effect.
 *
 * <p>The client writes every change in a {@link cairn.testkit.model.History}. After a power cut it
 * reads the whole filer into a second model, and the history looks for a prefix that explains it:
 * one that has every change acknowledged as durable, and with each change all that were answered
 * before it was sent. If there is none, something was lost, torn, reordered or invented.
 *
 * <p>Where blocks lie is not part of the model, since the filer is mostly free to choose. A {@link
 * cairn.testkit.model.LayoutWatch} follows the files for which it is not.
 *
 * <p>A feature adds its operations in a class of its own, and names it in {@link
 * cairn.testkit.model.Workload}. Everything here belongs to one thread and draws on one seed.
 */
@NullMarked
package cairn.testkit.model;

import org.jspecify.annotations.NullMarked;
