/**
 * The file system's side of write-allocation policies: which one is in force, how it is asked
 * without being trusted, what it is told of reads, and what came of its answers.
 */
@NullMarked
package cairn.fs.policy;

import org.jspecify.annotations.NullMarked;
