package cairn.testkit.model;

import cairn.api.fs.Credentials;
import cairn.api.fs.FileName;
import java.util.List;

/**
 * Asks a damaged filer for every name and every byte. A {@link Survey} would stop at the first I/O
 * error; here each answer is either such an error or right.
 */
public final class Salvage {
  private static final int READ_BYTES = 8 * SparseData.PAGE_BYTES;

  private Salvage() {}

  public static void readEverything(Client client) {
    client.drain();
    Model model = client.picker().model;
    for (Node node : List.copyOf(model.nodes.values())) {
      for (FileName name : node.entries.keySet()) {
        client.complete(ReadOperations.lookup(model, Credentials.ROOT, node, name, false));
      }
      if (node.acl != null) {
        client.complete(AclOperations.get(Credentials.ROOT, node));
      }
      for (FileName name : node.streamsByName().keySet()) {
        client.complete(StreamOperations.read(Credentials.ROOT, node, name, 0, READ_BYTES));
      }
      long at = node.isRegular() ? node.data.nextNonZero(0) : Long.MAX_VALUE;
      for (; at != Long.MAX_VALUE; at = node.data.nextNonZero(at + READ_BYTES)) {
        client.complete(ReadOperations.read(Credentials.ROOT, node, at, READ_BYTES));
      }
    }
  }
}
