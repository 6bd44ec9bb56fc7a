package cairn.nfs.v4.state;

import cairn.api.lock.OpenId;
import cairn.nfs.v4.wire.StateId;

/** What a state id stands for, at one moment. */
public sealed interface State {
  StateId id();

  Owner owner();

  /** Its open in the lock service. */
  OpenId open();

  /** An open file. */
  record Open(StateId id, Owner owner, OpenId open, Share share) implements State {}

  /** One process's ranges on a file, and the number of the open by which it came to lock it. */
  record Ranges(StateId id, Owner owner, OpenId open, long parent) implements State {}
}
