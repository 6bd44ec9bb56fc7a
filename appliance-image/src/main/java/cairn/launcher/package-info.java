/**
 * The main classes behind {@code cairn run} and {@code cairn check}.
 *
 * <p>{@link cairn.launcher.Run} first refuses whatever it can without touching the home: a bad
 * flag, a home in use, a taken port. Only then does it start Felix on the bundles of the shipped
 * run descriptor. Each module has a start level of its own, so they start from the bottom up and
 * halt from the top down: clients are gone before the file system takes its last consistency point,
 * and the disks are still there when it does.
 *
 * <p>{@link cairn.launcher.Check} needs no framework. It has the same jars on a flat class path.
 */
@NullMarked
package cairn.launcher;

import org.jspecify.annotations.NullMarked;
