package cairn.api.identity;

import cairn.api.fs.Credentials;

/** Somebody who can log in. Names are compared without regard to case. */
public record User(String name, Credentials credentials) {}
