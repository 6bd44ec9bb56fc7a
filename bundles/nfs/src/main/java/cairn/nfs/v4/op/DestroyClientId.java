package cairn.nfs.v4.op;

/** DESTROY_CLIENTID (RFC 8881 section 18.50). */
record DestroyClientId(long clientId) implements Operation {
  @Override
  public void run(Compound compound) {
    compound.await(compound.services().clients.destroy(clientId), _ -> compound.done());
  }
}
