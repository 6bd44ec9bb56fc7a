/**
 * What each side remembers. It is all in the settings of the volumes concerned, so it goes where
 * they go and ends with them: a {@link cairn.mirror.state.Relationship} at the destination, and an
 * {@link cairn.mirror.state.Outbound} at the source.
 */
@NullMarked
package cairn.mirror.state;

import org.jspecify.annotations.NullMarked;
