/**
 * Runs the real storage stack on simulated hardware, cuts its power, and holds it to the model.
 *
 * <p>A seed decides everything: the {@link cairn.testkit.simulator.Plan} of the machine, the
 * operations, the order of background tasks, the faults, and what becomes of each unflushed write.
 * A {@link cairn.testkit.simulator.Simulation} is a series of lives. In each the filer serves a
 * client until the power goes, at a random write or flush. Disks may then be lost, the checker
 * reads what is left, and the filer recovers, perhaps to be cut again while it does. Once it
 * serves, everything is read back and must be a state that the client's history allows.
 *
 * <p>{@link cairn.testkit.simulator.Faults} never harms more disks of a group than its level
 * covers, so no error and no lost byte is ever excused by a disk. The exceptions are deliberate,
 * and have rules of their own: a flush that fails for good must reach the client as an error, and a
 * lost log may cost what came after the last consistency point.
 *
 * <p>One thread runs it all, one task at a time, which is what lets a seed replay. Races within a
 * task need the other {@link cairn.testkit.simulator.Simulation.Mode}, which gives that up.
 */
@NullMarked
package cairn.testkit.simulator;

import org.jspecify.annotations.NullMarked;
