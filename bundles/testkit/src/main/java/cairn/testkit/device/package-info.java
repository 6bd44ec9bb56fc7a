/**
 * A machine that exists only in memory, and does the same thing each time for the same seed.
 *
 * <p>{@link cairn.testkit.device.SimulatedHardware} owns what outlasts a power cut: disks, log
 * devices and the clock. Each boot gives a fresh scheduler, and the real RAID and log services on
 * fresh connections to those devices. A cut breaks the connections for good, so whatever the old
 * stack still tries has no effect, and it need not be closed.
 *
 * <p>Everything here is for one thread, except that devices may be called from several, so that
 * tests with a real scheduler can use them too.
 */
@NullMarked
package cairn.testkit.device;

import org.jspecify.annotations.NullMarked;
