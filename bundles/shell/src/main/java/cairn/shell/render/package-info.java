/**
 * From a command's typed result to text for people and JSON for programs, by the rules in {@link
 * cairn.api.shell}. Both are drawn from the same {@link cairn.shell.render.Field}s.
 */
@NullMarked
package cairn.shell.render;

import org.jspecify.annotations.NullMarked;
