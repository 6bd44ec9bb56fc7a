package cairn.nfs.v4.op;

import cairn.nfs.rpc.XdrReader;
import cairn.nfs.v4.attribute.Settings;

/** The arguments of a compound's operations, and what it takes to decode them. */
record Arguments(XdrReader in, int minorVersion, Services services) {
  Settings readSettings() {
    return Settings.read(in, minorVersion, services::principal);
  }
}
