/**
 * Decides which written blocks keep their place on the disks.
 *
 * <p>A consistency point offers each written file, and then the blocks of those that the {@link
 * cairn.wip.policy.Selector} wants. Each block is decided alone, so one shared block costs a file
 * that block's place and no other:
 *
 * <pre>
 *  Selector             is the file marked?            no: anywhere
 *  ReferenceAssignment  is there an old block?         no: in order with its neighbours
 *  ConditionVerifier    is it dense, or locked?        yes: anywhere
 *  ImageDisplacement    does a snapshot hold it?       yes: the same pvbn, after a copy
 *                                                      no: the same pvbn
 * </pre>
 *
 * <p>The file system checks each answer and carries it out. It alone writes, so recovery needs
 * nothing from here. Nothing here uses a service or has state: the policy is registered before the
 * file system replays its log, and still answers during the last consistency point of a halt.
 */
@NullMarked
package cairn.wip.policy;

import org.jspecify.annotations.NullMarked;
